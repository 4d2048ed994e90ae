// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/traces/record.hpp"

namespace handset::traces {

struct TraceOptions {
    /// In place of the format's own unit.
    std::optional<Time> time_unit{};
    /// Keeps one device's requests, or with "all" every device's.
    std::string device{};
    /// In place of the format that the content suggests.
    std::string format{};
    /// What each column of a table holds: see tables/columns.cpp.
    std::string columns{};
    /// The bytes that an LBA of ufshcd_command counts, in place of what the trace suggests.
    std::optional<unsigned> lba_bytes{};
    /// Takes addresses modulo the capacity.
    bool fold = false;
    /// Holds the whole trace in memory, so that its lines may stand in any order.
    bool sort_whole = false;
    std::function<void(const std::string&)> warn = [](const std::string&) {};
};

/// How a file was understood.
struct Reading {
    std::string_view format;
    /// The kernel's event at which a request arrives, in a trace of events.
    std::string events;
    std::optional<Time> time_unit;
    std::vector<std::string> devices;
    /// Requests that `fold` moved.
    std::uint64_t folded = 0;

    /// As in "ftrace (block_rq_issue), times in s, device 8,0".
    [[nodiscard]] std::string text() const;
};

/// "s", "ms", "us" or "ns".
std::optional<Time> time_unit_named(std::string_view name);
/// Those, or as in "100 ns".
std::string time_unit_name(Time unit);

} // namespace handset::traces
