// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "harness/support/json.hpp"

namespace handset {

/// A step for the guest's agent. On the link it is one JSON object on a line, and then as many raw
/// bytes as its field "payload" says.
struct Message {
    Json fields; ///< without "payload"
    std::string payload = {};
};

struct Stage {
    std::string steps = {}; ///< messages, as encode() gives them
    /// Whether the machine after this stage is kept, for later jobs that begin in the same way.
    bool snapshot = false;
};

/// All that the agent is to do. It is fixed before the machine starts.
struct Job {
    std::vector<Stage> stages = {};
    std::vector<std::string> packages = {}; ///< that the steps need, beyond the base image
};

std::string encode(const std::vector<Message>& messages);

} // namespace handset
