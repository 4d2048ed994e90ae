// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>

#include "harness/runner/plan.hpp"

/// A task is a plan in a file of the cache. It names only finished artefacts, so that another
/// machine can run it with no compiler and none of the user's files.
namespace handset {

std::filesystem::path write_task(const Plan& plan);
/// Stores the run or its failure, removes the file, and returns the exit status.
int run_task(const std::filesystem::path& file);

} // namespace handset
