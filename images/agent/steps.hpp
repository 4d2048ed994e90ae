// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <functional>
#include <map>
#include <string_view>

#include "images/protocol/steps.hpp"

namespace handset::agent {

class ActivityManager;
class Link;
class Supervisor;

/// What the agent does for each kind of step.
class Steps {
public:
    template <typename Step, typename Action>
    void on(Action action) {
        actions_[Step::name] = [action](const step::Any& step) mutable {
            action(std::get<Step>(step));
        };
    }

    void run(const step::Any& step) {
        actions_.at(std::visit([](const auto& kind) { return kind.name; }, step))(step);
    }

private:
    std::map<std::string_view, std::function<void(const step::Any&)>> actions_;
};

void add_boot_steps(Steps& steps);
void add_command_steps(Steps& steps, Link& link, Supervisor& supervisor);
void add_file_steps(Steps& steps, Link& link);
void add_memory_steps(Steps& steps, const ActivityManager& activities);

/// Mounts /proc, /sys and /dev, which the agent needs before it can read a step.
void mount_kernel_file_systems();
/// Writes dirty data back, and empties the page, dentry and inode caches.
void drop_caches();

} // namespace handset::agent
