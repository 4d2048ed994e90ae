// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

#include "base/settings.hpp"
#include "harness/support/json_fwd.hpp"

namespace handset {

/// What a child process used.
struct Usage {
    std::chrono::duration<double> cpu_time{};
    std::uint64_t peak_rss_bytes = 0;
};

/// A result's HOST.
struct HostUse {
    double seconds = 0;
    double peak_rss_mib = 0;
    std::optional<double> cpu_seconds = {}; ///< a child's

    void fields(auto& visit) {
        visit("seconds", seconds);
        visit("peak_rss_mib", peak_rss_mib);
        visit.if_set("cpu_seconds", cpu_seconds);
    }
};

/// Measures a result's HOST from the moment that it is made.
class HostMeter {
public:
    [[nodiscard]] std::chrono::duration<double> elapsed() const;
    /// The peak is this process's.
    [[nodiscard]] Json json() const;
    /// The peak is this process's plus the child's.
    [[nodiscard]] HostUse use(const Usage& child) const;

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// The value of an environment variable, or else of `fallback`, in the quantity's base unit. Throws
/// an InputError that names the variable.
double environment_quantity(const char* variable, Quantity quantity, std::string_view fallback);

/// The cores that this process may run on.
unsigned host_cores();
/// The memory that can be taken without swapping, within this process's control group's limit.
std::uint64_t host_available_bytes();

} // namespace handset
