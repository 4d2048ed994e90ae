// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "harness/commands/options.hpp"
#include "harness/runner/plan.hpp"

namespace handset {

/// What the commands that boot have in common.
struct BootOptions {
    cli::ProfileOptions profile;
    Experiment parts; ///< without what `profile` holds
    bool dry_run = false;

    [[nodiscard]] Experiment experiment() const;
};

/// A moment of virtual time, such as "1.5s".
std::chrono::nanoseconds parse_moment(const std::string& text);

/// Adds the options that apply to every machine of a command.
void add_boot_options(cli::Command& command, BootOptions& options);
/// Adds those too, and --profile, --with, --kernel and --copy-out, for a command with one machine.
void add_single_boot_options(cli::Command& command, BootOptions& options);
void add_app_option(cli::Command& command, BootOptions& options);

/// Prints QEMU's command line for each plan, and returns the exit status.
int print_dry_run(const std::vector<Plan>& plans, bool as_json);

/// Prints the event if it is the guest command's output, and says whether it was.
bool pass_on_output(const Event& event);

} // namespace handset
