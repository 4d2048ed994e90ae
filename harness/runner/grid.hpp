// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <vector>

#include "harness/result/experiment.hpp"

namespace handset {

inline constexpr int sweep_format_version = 1;

/// Every point of a sweep's grid (docs/sweeps.md), scenarios outermost and seeds innermost. Throws
/// an InputError that names the line.
std::vector<Experiment> read_sweep(const std::filesystem::path& file);

} // namespace handset
