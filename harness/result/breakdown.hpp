// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "harness/result/guest_trace.hpp"
#include "harness/support/json_fwd.hpp"

namespace handset {

/// A sample's breakdown_ms, from what the guest did between two marks and from the growth of the
/// flash's counters. The parts add up to the time between the marks.
Json break_down(const std::vector<GuestEvent>& events, const Json& begin, const Json& end,
                const Json& storage);

} // namespace handset
