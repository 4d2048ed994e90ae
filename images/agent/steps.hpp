// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <functional>
#include <map>
#include <string>

#include "images/agent/fields.hpp"

namespace handset::agent {

class ActivityManager;
class Link;
class Supervisor;

/// What the agent can do, by the step's field "do".
using Steps = std::map<std::string, std::function<void(const Fields&)>>;

void add_boot_steps(Steps& steps);
void add_command_steps(Steps& steps, Link& link, Supervisor& supervisor);
void add_file_steps(Steps& steps, Link& link);
void add_memory_steps(Steps& steps, const ActivityManager& activities);

/// Mounts /proc, /sys and /dev, which the agent needs before it can read a step.
void mount_kernel_file_systems();
/// Writes dirty data back, and empties the page, dentry and inode caches.
void drop_caches();

} // namespace handset::agent
