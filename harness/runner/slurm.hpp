// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <vector>

#include "harness/runner/plan.hpp"

namespace handset {

/// Runs the points with these indices as a job array, and waits for it. Each task is
/// `handset sweep FILE --point N`, so the nodes must share the cache and the sweep's files.
void run_points_on_slurm(const std::filesystem::path& sweep_file, const std::vector<Plan>& plans,
                         const std::vector<std::size_t>& indices);

} // namespace handset
