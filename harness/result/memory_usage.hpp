// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "base/settings.hpp"
#include "harness/result/outcome.hpp"

namespace handset {

/// Adds to `memory` and `energy_mj` what timed memory did between two marks, if the phone has any.
void add_memory_usage(Outcome& outcome, const Settings& settings, const event::Mark& begin,
                      const event::Mark& end);

} // namespace handset
