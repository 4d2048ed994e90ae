// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <span>
#include <string>
#include <vector>

#include "devices/memory/counters.hpp"
#include "harness/page-cache/page_trace.hpp"
#include "harness/papers/paper.hpp"

namespace handset::reproduce::hybrid_cache {

// From the paper's abstract and its section 4.
inline constexpr double published_time_change = -53;
inline constexpr double published_power_change = -23;

inline constexpr auto hybrid_phone = "pcm-phone";

/// One of the paper's two workloads, as the multitask scenario has it.
struct Mix {
    std::string name;
    char panel = 'a'; ///< of the paper's figures
    double published_ratio = 0;

    Experiment recording = {};
    std::vector<cache::Access> accesses = {};
    std::uint64_t footprint = 0;
    memory::Seconds duration{};

    [[nodiscard]] std::uint64_t foreground_accesses() const;
    /// A figure with no values yet, such as "Figure 2a, single mix, live: hit ratio".
    [[nodiscard]] Figure figure(int number, const std::string& method, const std::string& measure,
                                const std::string& unit) const;
};

/// As in "30% of the footprint".
std::string size_label(int percent);

/// The paper's own method: replays each mix's trace under each policy and size.
void add_trace_findings(const std::vector<Mix>& mixes, Findings& findings);
/// Runs each mix in the guest, with the policy and with each baseline. The sizes are
/// percentages of the footprint.
void add_live_findings(const Request& request, std::span<const Mix> mixes,
                       std::span<const int> sizes, Findings& findings);

} // namespace handset::reproduce::hybrid_cache
