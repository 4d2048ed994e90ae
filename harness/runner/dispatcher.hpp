// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <exception>
#include <functional>
#include <vector>

#include "harness/runner/plan.hpp"

namespace handset {

/// What dispatch() calls, from one thread at a time, with a plan's index.
struct RunHandlers {
    std::function<void(std::size_t, Run)> on_run;
    /// If it throws, the later plans are given up, and dispatch() throws what the earliest threw.
    std::function<void(std::size_t, std::exception_ptr)> on_failure;
};

/// Runs as many at once as the host's cores and memory allow, or as HANDSET_JOBS says.
void dispatch(const std::vector<Plan>& plans, const RunHandlers& handlers);

} // namespace handset
