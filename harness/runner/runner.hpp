// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <variant>
#include <vector>

#include "harness/runner/plan.hpp"
#include "harness/support/status.hpp"

/// The one way in which commands run their experiments. Each run goes into the store of results as
/// soon as it ends.
namespace handset {

struct RunnerOptions {
    bool resume = false; ///< take from the store what it has, and run only the rest
    bool slurm = false;  ///< run on a cluster, as a job array
    /// Without it, only a run that asked for a timeline comes with its events.
    bool keep_events = true;
};

/// Gives the runs in the order of the plans, or throws the first failure.
std::vector<Run> run_plans(const std::vector<Plan>& plans, const RunnerOptions& options = {});
/// Checks every experiment, and builds what they need, before it runs any.
std::vector<Run> run_experiments(const std::vector<Experiment>& experiments,
                                 const RunnerOptions& options = {});

using Attempt = std::variant<Run, Failure>;
/// As run_plans(), but a run that fails does not stop the others.
std::vector<Attempt> attempt_plans(const std::vector<Plan>& plans, const RunnerOptions& options);

} // namespace handset
