// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/report/gate.hpp"

namespace handset {

/// How many seeds to have at the next look. Each look is one more chance to stop on a lucky
/// interval, so they are few: 4, 6, 9, 13, 19, 28 and so on.
unsigned next_seed_count(unsigned done);

/// Why more seeds are needed, in words; empty if they are not. The overall change and each
/// metric's, between the variants or from the baseline, must be within `points` to either side, and
/// each check sure. Where nothing is compared, the mean latency must be within that many per cent.
std::string remaining_doubt(const Comparison& comparison, const Comparison* baseline,
                            const std::vector<Check>& checks, double points);

} // namespace handset
