// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <set>

#include "harness/report/gate.hpp"
#include "harness/runner/repeat.hpp"
#include "harness/runner/runner.hpp"

namespace handset {

/// The saved results that --baseline names.
class Baseline {
public:
    /// Throws an InputError if the file holds no results.
    explicit Baseline(const std::filesystem::path& file);

    [[nodiscard]] const Comparison& comparison() const { return comparison_; }

    /// Says how the runs, which need not have been made yet, differ from their counterparts. If
    /// `strict`, a difference that is not under test is an InputError.
    void tell_differences(const Comparison& current, bool compare_seeds, bool strict) const;

    /// Runs the baseline's own experiments with the seeds of `current` that it lacks, where they
    /// can be made exactly as they were. The file stays as it is.
    void add_seeds_of(const Comparison& current, RunnerOptions options);

private:
    /// None if the variant cannot be made again.
    std::vector<Plan> plans_for(const Variant& variant, const std::set<std::uint64_t>& seeds);

    Comparison comparison_;
    std::optional<Repeater> repeater_;
    std::set<std::string> beyond_repeating_;
};

} // namespace handset
