// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "devices/flash/counters.hpp"
#include "devices/profiles/profile.hpp"
#include "harness/replay/distribution.hpp"
#include "harness/traces/options.hpp"

namespace handset::replay {

/// Indexed by flash::Operation.
inline constexpr std::array<std::string_view, 4> operation_names{"read", "write", "discard",
                                                                 "flush"};

struct ReplaySpec {
    std::string trace;
    /// Traces that are replayed first, to age the device, and count in no figure.
    std::vector<std::string> preconditions;
    traces::TraceOptions trace_options;
    std::optional<unsigned> depth;
    std::optional<std::filesystem::path> per_request;
    std::uint64_t seed = 1;
};

struct OperationResult {
    std::uint64_t bytes = 0;
    Distribution service, response;
    /// What the trace itself recorded.
    Distribution measured_service, measured_response;
};

struct StorageResult {
    std::uint64_t host_bytes_read = 0;
    std::uint64_t host_bytes_written = 0;
    std::uint64_t nand_bytes_written = 0;
    std::uint64_t gc_bytes_moved = 0;
    std::uint64_t erases = 0;
    std::uint64_t mapping_misses = 0;
    std::uint64_t wake_ups = 0;
    double energy_joules = 0;

    /// 0 if the host wrote nothing.
    [[nodiscard]] double write_amplification() const;
};

struct ReplayResult {
    std::string profile;
    traces::Reading reading;
    std::array<OperationResult, operation_names.size()> operations;
    StorageResult storage;
    /// From the first arrival to the last, and to the last completion.
    flash::Time last_arrival{}, duration{};
    /// Requests that met one of the profile's injected faults, and did not recover.
    std::uint64_t failed = 0;
};

ReplayResult replay_trace(const Profile& profile, const ReplaySpec& spec);

} // namespace handset::replay
