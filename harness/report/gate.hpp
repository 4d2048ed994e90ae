// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "harness/report/comparison.hpp"

namespace handset {

/// How one latency fared. `suite` names the variant, and `name` the app.
struct Verdict {
    enum class Outcome { passed, regressed, skipped, broken };

    std::string suite;
    std::string name;
    Outcome outcome = Outcome::passed;
    std::string detail;
    double latency_ms = 0;
};

/// Reads what run, compare or sweep printed with --json. Throws InputError.
Comparison read_baseline(const std::filesystem::path& path);

/// A verdict on each app's mean latency and on each variant's. With no baseline, all pass. Throws
/// an InputError if the baseline has nothing to compare a variant with.
std::vector<Verdict> judge(const Comparison& current, const std::optional<Comparison>& baseline,
                           double tolerance_percent);

std::string junit_report(const std::vector<Verdict>& verdicts);

} // namespace handset
