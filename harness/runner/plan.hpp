// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <exception>
#include <functional>
#include <string>
#include <vector>

#include "harness/machine/run_job.hpp"
#include "harness/result/experiment.hpp"

namespace handset {

/// An experiment that has been checked, with all that it needs built.
struct Plan {
    Experiment experiment;
    MachineSpec machine;
    Job job;
    Artefacts artefacts;
};

/// Checks them all before it builds anything.
std::vector<Plan> plan_experiments(const std::vector<Experiment>& experiments);

Run carry_out(const Plan& plan, const JobWatcher& watcher = {});

/// The fields with which its result begins: those that say what was run.
Json describe(const Plan& plan);

/// What carry_out_all() calls, from one thread at a time, with a plan's index.
struct RunHandlers {
    std::function<void(std::size_t, Run)> on_run;
    /// If it throws, the other machines are stopped and carry_out_all() throws the same.
    std::function<void(std::size_t, std::exception_ptr)> on_failure;
};

/// Runs as many at once as the host's cores and memory allow, or as HANDSET_JOBS says.
void carry_out_all(const std::vector<Plan>& plans, const RunHandlers& handlers);
/// Returns the runs in the order of the plans, or throws the first failure.
std::vector<Run> carry_out_all(const std::vector<Plan>& plans);

/// The most host memory that the plan's machine can take.
std::uint64_t memory_bound_bytes(const Plan& plan);

} // namespace handset
