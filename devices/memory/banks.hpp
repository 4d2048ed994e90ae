// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "devices/memory/cache.hpp"
#include "devices/memory/config.hpp"

namespace handset::memory {

/// When one bank is writing. Its time is cut into slots of one write each.
///
/// Cores take turns through each round of virtual time, so requests do not arrive in order of time.
/// A single "busy until" would make a core wait for writes that lie in its own future.
class WriteCalendar {
public:
    [[nodiscard]] bool is_taken(std::uint64_t slot) const;
    /// Takes the first free slot from `earliest` on, and returns it.
    std::uint64_t take_for_core(std::uint64_t earliest);
    /// A device hands over a whole transfer at once. It takes every other slot, so that cores do
    /// not queue behind all of it. What does not fit in the calendar goes unrecorded.
    void take_for_device(std::uint64_t earliest);

private:
    static constexpr std::uint64_t slots_per_sheet = 64;
    static constexpr std::uint64_t sheet_count = 128;

    struct Sheet {
        std::uint64_t number = 0;
        std::uint64_t taken = 0;
    };

    std::uint64_t take(std::uint64_t earliest, std::uint64_t usable);

    std::array<Sheet, sheet_count> sheets_{};
    std::uint64_t next_device_slot_ = 0;
};

/// The timing of one kind of memory. Lines are interleaved over its banks.
///
/// A read waits for the write in progress and overtakes the queued ones. Reads do not delay each
/// other, and there are no row buffers.
class Banks {
public:
    explicit Banks(const RegionConfig& config);

    /// How long the reader waits for its data.
    [[nodiscard]] Picoseconds read(Line line, Picoseconds now) const;
    /// How long the writer waits for room in the bank's queue.
    Picoseconds write(Line line, Picoseconds now);
    void write_from_device(Line line, Picoseconds now);

    template <typename Visitor>
    void visit_state(Visitor& visit) {
        visit(calendars_);
    }

private:
    [[nodiscard]] std::size_t bank_of(Line line) const;
    [[nodiscard]] std::uint64_t slot_at(Picoseconds time) const;

    Picoseconds read_;
    Picoseconds write_;
    std::uint64_t write_queue_;
    std::uint64_t longest_wait_;           ///< in slots
    std::vector<WriteCalendar> calendars_; ///< empty if writes take no time
};

} // namespace handset::memory
