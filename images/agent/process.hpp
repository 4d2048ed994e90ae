// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "images/agent/fields.hpp"
#include "images/agent/files.hpp"

namespace handset::agent {

struct Command {
    std::vector<std::string> arguments;
    /// Standard input, output and error; -1 is /dev/null.
    std::array<int, 3> streams = {-1, -1, -1};
    Fields environment = {};
    std::string folder = "/root";
    /// The descriptor of the cgroup to start in, or -1.
    int cgroup = -1;
    /// Called in the child, last of all.
    std::function<void()> before_exec = {};
};

/// Starts the command in a session of its own. If it cannot be run, the child says why and exits
/// with 127 or 126, as a shell would.
pid_t spawn(const Command& command);

struct Pipe {
    Pipe();

    Descriptor reader;
    Descriptor writer;

    /// A pipe that the agent reads without blocking.
    static Pipe for_agent();
};

/// As a shell gives it: 128 + N for signal N.
int exit_status(int wait_status);
/// All that was written to a file of Descriptor::in_memory().
std::string captured(const Descriptor& file);
/// Throws FailedCheck unless the status is 0 and the output holds what is expected.
void check_outcome(const std::string& name, int status, const std::string& expected,
                   const std::string& output, const std::string& errors);
/// The end of a program's output, to go at the end of a message.
std::string quote_output(const std::string& output);

} // namespace handset::agent
