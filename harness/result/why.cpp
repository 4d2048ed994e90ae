// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/why.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "devices/flash/counter_list.hpp"

namespace handset {
namespace {

/// A value for each run. A counter that a run lacks counted nothing in it.
using ValuesByPath = std::map<std::string, std::vector<double>>;

/// What a kernel engineer looks at first.
constexpr std::array leading_counters{
    "pgmajfault", "pswpin",          "pswpout",    "workingset_refault", "kills",         "psi_",
    "allocstall", "thp_fault_alloc", "read.count", "host_bytes_",        "gc_bytes_moved"};

void gather(const Readings& readings, const std::string& path, std::size_t run, std::size_t runs,
            ValuesByPath& values) {
    if (readings.is_number()) {
        values.try_emplace(path, runs).first->second[run] = readings.number();
    }
    for (const auto& member : readings.members()) {
        if (member.name() != flash::counter::read_response.name &&
            member.name() != flash::counter::health.name) {
            gather(member, path + '.' + member.name(), run, runs, values);
        }
    }
}

ValuesByPath counters_of(const Variant& variant) {
    ValuesByPath values;
    const auto runs = variant.results.size();
    for (std::size_t run = 0; run < runs; ++run) {
        const auto& outcome = variant.results[run]->outcome;
        gather(outcome.storage, "storage", run, runs, values);
        gather(outcome.memory, "memory", run, runs, values);
    }
    return values;
}

/// From 0 to 1. A rise from nothing to very little is a small move.
double size_of_move(const MovedCounter& moved) {
    const auto& name = moved.name;
    const double little = name.ends_with("_ps")                     ? 1e9
                          : name.ends_with("_ns")                   ? 1e6
                          : name.find("bytes") != std::string::npos ? 1 << 18
                          : name.ends_with("_us")                   ? 1e3
                                                                    : 10;
    return std::abs(moved.value - moved.baseline) /
           (std::abs(moved.value) + std::abs(moved.baseline) + little);
}

bool is_beyond_noise(std::vector<double> before, std::vector<double> after, bool paired) {
    if (paired) {
        std::ranges::transform(after, before, after.begin(), std::minus());
        std::ranges::fill(before, 0);
    }
    const auto one = Interval::of(before);
    const auto other = Interval::of(after);
    return std::abs(other.mean - one.mean) >
           std::hypot(one.margin.value_or(0), other.margin.value_or(0));
}

} // namespace

std::vector<MovedCounter> moved_counters(const Variant& baseline, const Variant& variant) {
    auto before = counters_of(baseline);
    auto after = counters_of(variant);
    for (const auto& entry : before) {
        after.try_emplace(entry.first, variant.results.size());
    }
    // Changes of about 10% and 4%
    const double least_move = variant.results.size() == 1 ? 0.05 : 0.02;
    const bool paired = baseline.seeds() == variant.seeds();
    std::multimap<double, MovedCounter, std::greater<>> ranked;
    for (const auto& [name, values] : after) {
        // A mechanism's own counters, which the baseline lacks, say only that it was on.
        const bool is_new = !before.contains(name) && !name.starts_with("memory.guest.");
        const auto& earlier = before.try_emplace(name, baseline.results.size()).first->second;
        const MovedCounter moved{name, Interval::of(earlier).mean, Interval::of(values).mean};
        const bool leads = std::ranges::any_of(leading_counters, [&moved](const char* part) {
            return moved.name.find(part) != std::string::npos;
        });
        if (size_of_move(moved) >= least_move && is_beyond_noise(earlier, values, paired)) {
            ranked.emplace(size_of_move(moved) + (is_new ? -1 : leads ? 1 : 0), moved);
        }
    }
    std::vector<MovedCounter> all;
    for (const auto& entry : ranked) {
        all.push_back(entry.second);
    }
    return all;
}

} // namespace handset
