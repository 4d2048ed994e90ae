// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "harness/machine/run_job.hpp"
#include "harness/result/result.hpp"

namespace handset {

/// An experiment that has been checked, with all that it needs built.
struct Plan {
    Experiment experiment;
    MachineSpec machine;
    Job job;
    Artefacts artefacts;
    Provenance provenance;

    /// Its result, with no outcome yet.
    [[nodiscard]] Result blank_result() const {
        return {experiment, artefacts.versions, provenance};
    }
};

/// Throws an InputError for the first that is wrong, and warns of options that have no effect.
/// It builds nothing.
void check_experiments(const std::vector<Experiment>& experiments);
/// Checks them all before it builds anything.
std::vector<Plan> plan_experiments(const std::vector<Experiment>& experiments);

/// Runs it here, and neither looks in the store of results nor adds to it.
Run carry_out(const Plan& plan, const JobWatcher& watcher = {});

/// The most host memory that the plan's machine can take.
std::uint64_t memory_bound_bytes(const Plan& plan);

} // namespace handset
