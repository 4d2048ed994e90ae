// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/result/comparison.hpp"

namespace handset {

/// How one figure fared. `suite` names the variant, and `name` the app or the metric.
struct Check {
    enum class Outcome : std::uint8_t { passed, improved, regressed, skipped, broken };

    std::string suite;
    std::string name;
    Outcome outcome = Outcome::passed;
    std::string detail;
    double latency_ms = 0;
    /// False if the change's interval has the tolerance within it, so that more seeds are needed.
    bool is_sure = true;
};

struct GateRules {
    double tolerance_percent = 5;
    /// Judge by each change's interval, and not by the two means alone.
    bool by_interval = false;
};

/// As in "launch on pixel4 with asap".
std::string suite_name(const Variant& variant);

/// The variant of the baseline to compare one of `current` with. Throws an InputError if there is
/// none.
const Variant& counterpart(const Variant& variant, const Comparison& current,
                           const Comparison& baseline);

/// A check of each app's mean latency, of each variant's, and of each metric. With no baseline, all
/// pass. Throws an InputError if the baseline has nothing to compare a variant with.
std::vector<Check> judge(const Comparison& current, const Comparison* baseline,
                         const GateRules& rules);

std::string junit_report(const std::vector<Check>& checks);

} // namespace handset
