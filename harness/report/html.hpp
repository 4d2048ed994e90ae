// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/report/comparison.hpp"
#include "harness/result/experiment.hpp"

namespace handset {

/// The page of run, compare and sweep. The comparison is of the runs, and they are of the
/// experiments. A variant has a timeline if its first experiment asked for one.
std::string html_report(const Comparison& comparison, const std::vector<Experiment>& experiments,
                        const std::vector<Run>& runs);

} // namespace handset
