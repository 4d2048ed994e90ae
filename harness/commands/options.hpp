// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "harness/cli/program.hpp"
#include "harness/machine/options.hpp"

namespace handset::cli {

struct ProfileOptions {
    std::string profile;
    std::vector<std::string> overrides; ///< KEY=VALUE, from --set
    std::uint64_t seed = 1;
    bool json = false;
};

/// Adds a required --profile, and the options that go with it.
void add_profile_options(Command& command, ProfileOptions& options);
/// Adds only --set, --seed and --json, for a command that takes its profiles in another way.
void add_setting_options(Command& command, ProfileOptions& options);

/// Adds the options of every command that boots, apart from --with and --kernel.
void add_machine_options(Command& command, MachineOptions& options);
/// Adds only those of them that change what is built.
void add_build_options(Command& command, MachineOptions& options);
/// Adds only those of them that leave a result as it is.
void add_host_options(Command& command, MachineOptions& options);
void add_kernel_option(Command& command, MachineOptions& options);
void add_with_option(Command& command, std::vector<std::string>& mechanisms);

} // namespace handset::cli
