// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "devices/tests/profiles/input_error.hpp"
#include "harness/traces/trace.hpp"

namespace handset::test {

/// "MICROSECONDS OP SECTOR+SECTORS", then any FUA and measured times.
inline std::string describe(const traces::Record& record) {
    constexpr std::chrono::microseconds unit{1};
    return fmt::format(
        "{} {} {}+{}{}{}{}", record.arrival / unit, "RWDF"[static_cast<int>(record.operation)],
        number(record.sector), record.sectors, record.force_unit_access ? " fua" : "",
        record.has_service() ? fmt::format(" s{}", record.measured_service() / unit) : "",
        record.has_response() ? fmt::format(" r{}", record.measured_response() / unit) : "");
}

struct ReadTrace {
    std::vector<std::string> requests;
    traces::Reading reading;
    std::string warnings;
};

/// On a device of a million sectors.
inline ReadTrace read_trace(input::LineReader& lines, traces::TraceOptions options = {}) {
    ReadTrace result;
    options.warn = [&result, warn = options.warn](const std::string& message) {
        result.warnings += message + '\n';
        warn(message);
    };
    traces::Trace trace(lines, options, 1'000'000);
    while (const auto record = trace.next()) {
        result.requests.push_back(describe(*record));
    }
    result.reading = trace.reading();
    return result;
}

inline ReadTrace read_trace(const std::string& bytes, const traces::TraceOptions& options = {}) {
    input::LineReader lines("t", bytes);
    return read_trace(lines, options);
}

inline std::vector<std::string> requests_of(const std::string& bytes,
                                            const traces::TraceOptions& options = {}) {
    return read_trace(bytes, options).requests;
}

inline std::string trace_error(const std::string& bytes, const traces::TraceOptions& options = {}) {
    return input_error_of([&] { read_trace(bytes, options); });
}

inline std::string ftrace_line(int microseconds, const std::string& event) {
    return fmt::format(" Binder:1_2-33 (  33) [001] d..2  5.{:06}: {}\n", microseconds, event);
}

inline std::string ftrace_event(int microseconds, const std::string& event) {
    return ftrace_line(microseconds, "block_rq_" + event + " [x]");
}

} // namespace handset::test
