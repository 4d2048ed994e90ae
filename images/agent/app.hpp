// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include <sys/types.h>

#include "images/agent/fields.hpp"

namespace handset::agent {

/// What the activity manager knows of an app.
struct App {
    /// As the user gave it: it may be a whole shell command line.
    std::string name;
    /// Up to 31 letters, digits, '-' and '_', the same in every run: for file names and sysfs.
    std::string key;
    /// Its table from the app's file, in which a mechanism may look for its own fields.
    Fields definition;
    /// The folder of its cgroup, which lasts for the whole run.
    std::string cgroup;
    /// That folder's inode number, which is the kernel's cgroup_id().
    std::uint64_t cgroup_id = 0;
    /// It stays alive and answers requests.
    bool resident = false;
    /// A resident that the low-memory killer spares.
    bool service = false;
    /// Its first process, or 0 while it is not running.
    pid_t pid = 0;
    /// When it last came to the foreground.
    std::chrono::nanoseconds last_used{};

    [[nodiscard]] bool running() const { return pid != 0; }
    /// All of its processes.
    [[nodiscard]] std::vector<pid_t> processes() const;
};

} // namespace handset::agent
