// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/result/experiment.hpp"

namespace handset {

/// A line for each key that --set, --param or --write gives twice, and for each setting of a
/// mechanism that none of the experiments has on.
std::vector<std::string> option_warnings(const std::vector<Experiment>& experiments);

} // namespace handset
