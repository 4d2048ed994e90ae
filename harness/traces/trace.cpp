// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/trace.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "harness/traces/detect.hpp"

namespace handset::traces {
namespace {

constexpr std::chrono::years longest_trace{50};

} // namespace

Trace::Trace(input::LineReader& lines, const TraceOptions& options, std::uint64_t capacity)
    : context_(lines, choose_format(lines, options), options), parser_(format().open(context_)),
      placement_(context_, capacity) {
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
    if (!device.empty() && device != "all" && context_.devices().size() == 0) {
        throw InputError(lines.name() + ": --device was given, but the trace names no device");
    }
    if (options.lba_bytes && !context_.used_lba_bytes) {
        throw InputError(lines.name() +
                         ": --lba-size was given, but the requests are not from ufshcd_command");
    }
    start_ = window_.front().arrival;
}

Reading Trace::reading() const {
    auto reading = context_.reading;
    reading.devices = context_.devices().taken();
    return reading;
}

void Trace::refuse_empty() const {
    const auto& device = context_.options().device;
    if (!device.empty() && context_.devices().size() > 0) {
        throw InputError(fmt::format("{}: no requests for the device {}; its devices are {}",
                                     context_.lines.name(), device, context_.devices().list()));
    }
    throw InputError(fmt::format("{}: read as {}, the trace has no requests", context_.lines.name(),
                                 format().name));
}

void Trace::convert_time(Time& time, std::uint64_t line) {
    if (time == flash::never) {
        return;
    }
    time = clock_.convert(time);
    if (time > longest_trace) {
        context_.fail_at(line, "the trace lasts more than 50 years; see --time-unit");
    }
    if (abs(clock_.closed_step()) > abs(largest_jump_)) {
        largest_jump_ = clock_.closed_step();
        largest_jump_line_ = line;
    }
}

void Trace::report_clock_jump() {
    const auto years = round<std::chrono::years>(largest_jump_).count();
    if (largest_jump_line_ != 0) {
        context_.warn(fmt::format("{} {}: the clock jumps by {}; every gap of over {} days is "
                                  "closed",
                                  format().binary ? "event" : "line", largest_jump_line_,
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
            placement_.finish();
        }
        return std::nullopt;
    }
    placement_.place(*record);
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
            throw OutOfOrder(fmt::format("{}: the request belongs more than {} requests "
                                         "earlier",
                                         context_.place(record->line), sorting_window));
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
