// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "harness/traces/format.hpp"
#include "harness/traces/placement.hpp"
#include "harness/traces/steady_clock.hpp"

namespace handset::traces {

/// A block trace of any format, as a stream of requests in order of arrival, the first at time 0.
/// Every fault throws an InputError that names the line.
class Trace {
public:
    /// How many requests a late one can pass.
    static constexpr std::size_t sorting_window = 16384;

    /// `capacity` is the device's, in sectors. Refuses a trace with no request.
    Trace(input::LineReader& lines, const TraceOptions& options, std::uint64_t capacity);
    Trace(const Trace&) = delete;
    Trace& operator=(const Trace&) = delete;

    std::optional<Record> next();

    [[nodiscard]] const Format& format() const { return context_.format(); }
    /// As far as the file has been read.
    [[nodiscard]] Reading reading() const;
    /// What the trace's own clock read at time 0.
    [[nodiscard]] Time origin() const { return first_stamp_ + start_; }

private:
    std::optional<Record> read();
    void convert_time(Time& time, std::uint64_t line);
    void report_clock_jump();
    void fill_window();
    [[noreturn]] void refuse_empty() const;

    ParseContext context_;
    std::unique_ptr<Parser> parser_;
    Placement placement_;
    SteadyClock clock_;
    std::deque<Record> window_;
    Time first_stamp_{};
    Time start_{};
    Time released_ = Time::min();
    std::chrono::days largest_jump_{};
    std::uint64_t largest_jump_line_ = 0;
    bool started_ = false;
    bool ended_ = false;
};

} // namespace handset::traces
