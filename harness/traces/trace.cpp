// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/trace.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

namespace handset::traces {
namespace {

constexpr std::chrono::years longest_trace{50};

} // namespace

Trace::Trace(input::LineReader& lines, TraceOptions options, std::uint64_t capacity)
    : context_(lines, std::move(options)), format_(detect_format(lines)),
      parser_(format_.open(context_)), capacity_(capacity) {
    if (context_.options().sort_whole) {
        while (const auto record = read()) {
            window_.push_back(*record);
        }
        std::ranges::stable_sort(window_, {}, &Record::arrival);
    }
    fill_window();
    if (window_.empty()) {
        refuse_empty();
    }
    const auto& device = context_.options().device;
    if (!device.empty() && device != "all" && context_.devices_seen().empty()) {
        throw InputError(lines.name() + ": --device was given, but the trace names no device");
    }
    start_ = window_.front().arrival;
}

void Trace::refuse_empty() const {
    const auto& device = context_.options().device;
    if (!device.empty() && !context_.devices_seen().empty()) {
        throw InputError(fmt::format("{}: no requests for the device {}; its devices are {}",
                                     context_.lines.name(), device,
                                     fmt::join(context_.devices_seen(), " ")));
    }
    throw InputError(fmt::format("{}: the trace has a header ({}) but no requests",
                                 context_.lines.name(), format_.name));
}

void Trace::check_extent(const Record& record) const {
    if (record.operation == Operation::flush) {
        return;
    }
    if (record.sectors == 0) {
        context_.lines.fail_at(record.line, "the request has a length of 0 sectors");
    }
    const auto sector = number(record.sector);
    if (sector >= capacity_ || record.sectors > capacity_ - sector) {
        context_.lines.fail_at(
            record.line,
            fmt::format("sector {} + {} is past the end of the device, whose capacity is {} "
                        "sectors ({} bytes); use a larger profile",
                        sector, record.sectors, capacity_, capacity_ * flash::sector_bytes));
    }
}

void Trace::convert_time(Time& time, std::uint64_t line) {
    if (time == flash::never) {
        return;
    }
    time = clock_.convert(time);
    if (time > longest_trace) {
        context_.lines.fail_at(line, "the trace lasts more than 50 years; see --time-unit");
    }
    if (abs(clock_.closed_step()) > abs(largest_jump_)) {
        largest_jump_ = clock_.closed_step();
        largest_jump_line_ = line;
    }
}

void Trace::report_clock_jump() {
    const auto years = round<std::chrono::years>(largest_jump_).count();
    if (largest_jump_line_ != 0) {
        context_.warn(fmt::format("line {}: the clock jumps by {}; every gap of over {} days is "
                                  "closed",
                                  largest_jump_line_,
                                  std::abs(years) > 1
                                      ? fmt::format("{} years", years)
                                      : fmt::format("{} days", largest_jump_.count()),
                                  SteadyClock::longest_pause.count()));
    }
}

std::optional<Record> Trace::read() {
    auto record = ended_ ? std::nullopt : parser_->next();
    if (!record) {
        if (!std::exchange(ended_, true)) {
            report_clock_jump();
        }
        return std::nullopt;
    }
    check_extent(*record);
    if (!std::exchange(started_, true)) {
        first_stamp_ = record->arrival;
    }
    convert_time(record->arrival, record->line);
    convert_time(record->issued, record->line);
    convert_time(record->completed, record->line);
    if (record->completed < record->arrival ||
        (record->has_service() && record->completed < record->issued)) {
        context_.warn("requests that complete before they start are left out of measured times");
        record->completed = flash::never;
    }
    return record;
}

void Trace::fill_window() {
    while (window_.size() <= sorting_window) {
        const auto record = read();
        if (!record) {
            return;
        }
        if (record->arrival < released_) {
            throw OutOfOrder(fmt::format("{}: line {}: the request belongs more than {} requests "
                                         "earlier",
                                         context_.lines.name(), record->line, sorting_window));
        }
        if (window_.empty() || window_.back().arrival <= record->arrival) {
            window_.push_back(*record);
        } else {
            window_.insert(std::ranges::upper_bound(window_, record->arrival, {}, &Record::arrival),
                           *record);
        }
    }
}

std::optional<Record> Trace::next() {
    fill_window();
    if (window_.empty()) {
        return std::nullopt;
    }
    auto record = window_.front();
    window_.pop_front();
    released_ = record.arrival;
    for (auto* time : {&record.arrival, &record.issued, &record.completed}) {
        if (*time != flash::never) {
            *time -= start_;
        }
    }
    return record;
}

} // namespace handset::traces
