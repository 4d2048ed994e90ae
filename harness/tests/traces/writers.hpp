// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "harness/traces/options.hpp"

namespace handset::test {

/// Writes reads and writes of whole pages, at whole microseconds, as a tool would.
struct TraceWriter {
    std::string format;
    std::string header;
    std::function<std::string(const traces::Record&)> request;
    /// Whether it keeps the time of completion.
    bool measured = false;
    /// What --columns must be.
    std::string columns{};
    /// Tells two writers of one format apart.
    std::string events{};
};

std::vector<TraceWriter> trace_writers();

/// A protobuf field.
std::string proto(unsigned field, std::uint64_t number);
std::string proto(unsigned field, const std::string& bytes);
/// One FtraceEvent, in a bundle's field.
std::string perfetto_event(std::uint64_t nanoseconds, unsigned kind, const std::string& fields);
std::string perfetto_packet(const std::string& bundle);

struct BlktraceRecord {
    static constexpr std::uint64_t read = 1U << 16U, write = 1U << 17U, flush = 1U << 18U;
    static constexpr std::uint64_t queue = 1, issue = 7, complete = 8;

    std::uint64_t nanoseconds = 0, action = 0, sector = 0, bytes = 0, error = 0;
    std::string payload{};

    [[nodiscard]] std::string bytes_of(int version = 7, bool big_endian = false) const;
};

} // namespace handset::test
