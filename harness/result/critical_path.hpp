// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <map>
#include <vector>

#include "harness/result/guest_trace.hpp"

namespace handset {

/// What a thread's span of time went on. The parts add up to the span.
struct PathTimes {
    std::map<int, std::chrono::nanoseconds> computing; ///< by core
    std::chrono::nanoseconds decompressing{};
    std::chrono::nanoseconds reclaiming{};
    std::chrono::nanoseconds waiting_for_core{};
    std::chrono::nanoseconds waiting_for_device{};
    std::chrono::nanoseconds sleeping{};
};

/// Follows the chain of waits back from one thread: while it sleeps, the time goes to whatever the
/// thread that woke it was doing. A sleep that an interrupt ends is a wait for a device if any
/// thread of the chain was blocked, and otherwise for a timer. Work off the chain counts for
/// nothing.
///
/// The first thread is taken to wait for one thing throughout, whatever else wakes it meanwhile.
PathTimes critical_path(const std::vector<GuestEvent>& events, int thread,
                        std::chrono::nanoseconds begin, std::chrono::nanoseconds end);

} // namespace handset
