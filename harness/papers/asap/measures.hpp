// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "harness/papers/paper.hpp"

/// What can be read from one run of the `switch` scenario.
namespace handset::reproduce::asap {

/// The mean time of each app's samples in a series, in milliseconds.
std::map<std::string, double> app_latencies(const Run& run, const std::string& series = "latency");
/// A number from each entry of records.NAME.
std::vector<double> record_values(const Run& run, const std::string& name,
                                  const std::string& field);
/// The share of the cores' time in which they were busy during the measured switches, in per cent.
double busy_percent(const Run& run);
/// Throws unless the apps gave the same answers, to every switch and every check, in both runs.
void require_same_answers(const Run& stock, const Run& changed);

/// The pages that were brought in during switches (section 6.3).
struct Accuracy {
    double used = 0;   ///< prepaged and touched
    double wasted = 0; ///< prepaged and not touched
    double missed = 0; ///< touched, and fetched on demand

    [[nodiscard]] double precision_percent() const { return 100 * used / (used + wasted); }
    [[nodiscard]] double recall_percent() const { return 100 * used / (used + missed); }
};

/// Both need a run with audit=true. `kind` is "file" or "anon".
Accuracy accuracy_by_kernel(const Run& run, const std::string& kind);
/// Needs touch_plugin() too.
Accuracy accuracy_by_plugin(const Run& run, const std::string& kind);
Plugin touch_plugin();

} // namespace handset::reproduce::asap
