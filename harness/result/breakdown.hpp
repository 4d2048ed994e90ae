// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "harness/result/guest_trace.hpp"
#include "harness/result/outcome.hpp"

namespace handset {

/// Splits the time between two marks, by what the guest did and by what the flash's counters
/// gained.
TimeSplit break_down(const std::vector<GuestEvent>& events, const event::Mark& begin,
                     const event::Mark& end, const Readings& storage);

} // namespace handset
