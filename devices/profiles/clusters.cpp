// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/profiles/clusters.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace handset {
namespace {

using namespace std::chrono_literals;

constexpr double instructions_per_million = 1e6;
constexpr double slowest_mips = 10;
constexpr double fastest_mips = 100'000;

Cluster read_cluster(const Settings& settings, const std::string& name, unsigned cores) {
    const auto clock = "cpu." + name + ".clock";
    const auto per_cycle = "cpu." + name + ".instructions_per_cycle";
    settings.require(clock);
    Cluster cluster{name, cores, settings.number(clock), settings.number(per_cycle, 1)};
    const double mips =
        cluster.clock_hz * cluster.instructions_per_cycle / instructions_per_million;
    if (mips < slowest_mips || mips > fastest_mips) {
        throw SettingError(clock, fmt::format("times instructions_per_cycle gives {:g} million "
                                              "instructions a second; it must give {} to {}",
                                              mips, slowest_mips, fastest_mips));
    }
    return cluster;
}

} // namespace

std::uint32_t Cluster::mips() const {
    return static_cast<std::uint32_t>(
        std::lround(clock_hz * instructions_per_cycle / instructions_per_million));
}

std::vector<Cluster> clusters_from(const Settings& settings) {
    if (const auto round = settings.duration("cpu.round", 1us); round < 100ns || round > 10ms) {
        throw SettingError("cpu.round", "must be from 100 ns to 10 ms");
    }
    std::vector<Cluster> clusters;
    std::uint64_t total = 0;
    for (const std::string name : {"little", "middle", "big", "prime"}) {
        if (!settings.has_table("cpu." + name)) {
            continue;
        }
        const auto key = "cpu." + name + ".cores";
        settings.require(key);
        const auto cores = settings.whole(key);
        total += cores;
        if (total > max_cores) {
            throw SettingError(key,
                               fmt::format("makes {} cores; the limit is {}", total, max_cores));
        }
        if (cores > 0) {
            clusters.push_back(read_cluster(settings, name, static_cast<unsigned>(cores)));
        }
    }
    std::ranges::stable_sort(clusters, {}, &Cluster::mips);
    return clusters;
}

} // namespace handset
