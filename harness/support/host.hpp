// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>

#include "harness/support/json_fwd.hpp"

namespace handset {

/// What a child process used.
struct Usage {
    std::chrono::duration<double> cpu_time{};
    std::uint64_t peak_rss_bytes = 0;
};

/// Measures a result's HOST from the moment that it is made.
class HostMeter {
public:
    [[nodiscard]] std::chrono::duration<double> elapsed() const;
    /// The peak is this process's.
    [[nodiscard]] Json json() const;
    /// The peak is this process's plus the child's, and "cpu_seconds" is the child's.
    [[nodiscard]] Json json(const Usage& child) const;

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// The cores that this process may run on.
unsigned host_cores();
/// The memory that can be taken without swapping, within this process's control group's limit.
std::uint64_t host_available_bytes();

} // namespace handset
