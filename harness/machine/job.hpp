// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/support/step_line.hpp"

namespace handset {

struct Stage {
    std::string steps = {}; ///< as encode() gives them
    /// Whether the machine after this stage is kept, for later jobs that begin in the same way.
    bool snapshot = false;
};

/// All that the agent is to do. It is fixed before the machine starts.
struct Job {
    std::vector<Stage> stages = {};
    std::vector<std::string> packages = {}; ///< that the steps need, beyond the base image
};

} // namespace handset
