// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "base/settings.hpp"
#include "harness/support/json_fwd.hpp"

namespace handset {

/// Adds to a result's `memory` and `energy_mj` what timed memory did between two mark events.
/// It adds nothing if the phone has no timed memory.
void add_memory_usage(Json& result, const Settings& settings, const Json& begin, const Json& end);

} // namespace handset
