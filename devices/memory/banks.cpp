// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/memory/banks.hpp"

#include <algorithm>
#include <bit>

namespace handset::memory {
namespace {

constexpr std::uint64_t every_slot = ~std::uint64_t{0};
constexpr std::uint64_t every_other_slot = every_slot / 3;
/// One for each core that a phone can have.
constexpr std::uint64_t most_waiting_writes = 16;
/// More slots than a round has: a backlog beyond this is not an effect of taking turns.
constexpr std::uint64_t largest_borrowing = 256;

} // namespace

bool WriteCalendar::is_taken(std::uint64_t slot) const {
    const auto number = slot / slots_per_sheet;
    const auto& sheet = sheets_[number % sheet_count];
    return sheet.number == number && ((sheet.taken >> (slot % slots_per_sheet)) & 1) != 0;
}

std::uint64_t WriteCalendar::take(std::uint64_t earliest, std::uint64_t usable) {
    auto wanted = usable & (every_slot << (earliest % slots_per_sheet));
    for (auto number = earliest / slots_per_sheet;; ++number, wanted = usable) {
        auto& sheet = sheets_[number % sheet_count];
        if (sheet.number != number) {
            sheet = {.number = number, .taken = 0};
        }
        if (const auto free = wanted & ~sheet.taken; free != 0) {
            const auto first = static_cast<unsigned>(std::countr_zero(free));
            sheet.taken |= std::uint64_t{1} << first;
            return number * slots_per_sheet + first;
        }
    }
}

std::uint64_t WriteCalendar::take_for_core(std::uint64_t earliest) {
    return take(earliest, every_slot);
}

void WriteCalendar::take_for_device(std::uint64_t earliest) {
    constexpr auto horizon = slots_per_sheet * sheet_count / 2;
    if (next_device_slot_ < earliest + horizon) {
        next_device_slot_ = take(std::max(earliest, next_device_slot_), every_other_slot) + 1;
    }
}

Banks::Banks(const RegionConfig& config)
    : read_(config.read), write_(config.write), write_queue_(config.write_queue),
      longest_wait_((most_waiting_writes + config.banks - 1) / config.banks),
      calendars_(config.write == Picoseconds::zero() ? 0 : config.banks) {}

std::size_t Banks::bank_of(Line line) const {
    return static_cast<std::uint32_t>(line) % static_cast<std::uint32_t>(calendars_.size());
}

std::uint64_t Banks::slot_at(Picoseconds time) const {
    return static_cast<std::uint64_t>(time / write_);
}

Picoseconds Banks::read(Line line, Picoseconds now) const {
    if (!calendars_.empty() && calendars_[bank_of(line)].is_taken(slot_at(now))) {
        return write_ - now % write_ + read_;
    }
    return read_;
}

Picoseconds Banks::write(Line line, Picoseconds now) {
    if (calendars_.empty()) {
        return {};
    }
    const auto current = slot_at(now);
    const auto queued = calendars_[bank_of(line)].take_for_core(current) - current + 1;
    // A core whose turn came earlier may have taken the whole round. Most of its writes would
    // really queue behind this one, so the wait is bounded, and that core makes up for it in its
    // next turn.
    const auto wait = queued - std::min(queued, write_queue_);
    const auto borrowed = std::min(wait - std::min(wait, longest_wait_), largest_borrowing);
    return write_ * static_cast<std::int64_t>(wait - borrowed);
}

void Banks::write_from_device(Line line, Picoseconds now) {
    if (!calendars_.empty()) {
        calendars_[bank_of(line)].take_for_device(slot_at(now));
    }
}

} // namespace handset::memory
