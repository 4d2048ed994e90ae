// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "harness/runner/plan.hpp"

namespace handset {

/// Runs the plans as a job array, and waits until they are in the store of results or the job has
/// gone. The nodes must share the cache.
void run_on_slurm(const std::vector<Plan>& plans);

} // namespace handset
