// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/host.hpp"

#include <sched.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>

#include "base/units.hpp"
#include "harness/support/json.hpp"

namespace handset {
namespace {

constexpr std::uint64_t no_memory_limit = std::numeric_limits<std::uint64_t>::max();

/// The rest of the file's first line that starts with the prefix.
std::optional<std::string> line_after(const std::filesystem::path& file, std::string_view prefix) {
    std::ifstream lines(file);
    for (std::string line; std::getline(lines, line);) {
        if (line.starts_with(prefix)) {
            return line.substr(prefix.size());
        }
    }
    return std::nullopt;
}

std::optional<std::uint64_t> kibibyte_field(const char* file, std::string_view name) {
    const auto field = line_after(file, name);
    return field ? std::optional(std::stoull(*field) * 1024) : std::nullopt;
}

std::uint64_t control_group_limit() {
    auto limit = no_memory_limit;
    std::filesystem::path group = line_after("/proc/self/cgroup", "0::/").value_or("");
    for (;; group = group.parent_path()) {
        if (std::uint64_t bytes = 0;
            std::ifstream("/sys/fs/cgroup" / group / "memory.max") >> bytes) {
            limit = std::min(limit, bytes);
        }
        if (group.empty()) {
            return limit;
        }
    }
}

double to_thousandths(double value) {
    return std::round(value * 1000) / 1000;
}

HostUse host_use(std::chrono::duration<double> elapsed, std::uint64_t child_bytes) {
    // getrusage() would also count the launcher, which this process was before its exec.
    const auto bytes = kibibyte_field("/proc/self/status", "VmHWM:").value_or(0) + child_bytes;
    return {to_thousandths(elapsed.count()),
            to_thousandths(static_cast<double>(bytes) / (1 << 20))};
}

} // namespace

std::chrono::duration<double> HostMeter::elapsed() const {
    return std::chrono::steady_clock::now() - start_;
}

Json HostMeter::json() const {
    return as_json(host_use(elapsed(), 0));
}

HostUse HostMeter::use(const Usage& child) const {
    auto use = host_use(elapsed(), child.peak_rss_bytes);
    use.cpu_seconds = to_thousandths(child.cpu_time.count());
    return use;
}

double environment_quantity(const char* variable, Quantity quantity, std::string_view fallback) {
    const char* chosen = std::getenv(variable);
    try {
        return parse_quantity(chosen != nullptr ? chosen : fallback, quantity);
    } catch (const InputError& error) {
        throw InputError(std::string(variable) + ": " + error.what());
    }
}

unsigned host_cores() {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

std::uint64_t host_available_bytes() {
    return std::min(kibibyte_field("/proc/meminfo", "MemAvailable:").value_or(no_memory_limit),
                    control_group_limit());
}

} // namespace handset
