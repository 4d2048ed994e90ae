// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/commands/options.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "harness/result/experiment.hpp"

namespace handset::cli {

void add_profile_options(Command& command, ProfileOptions& options) {
    command.option("--profile P", options.profile, "A built-in profile's name, or a TOML file")
        .required();
    add_setting_options(command, options);
}

void add_setting_options(Command& command, ProfileOptions& options) {
    command.option("--set KEY=VALUE", options.overrides,
                   "Change one setting, as in 'storage.nand.read=80 us' (repeatable)");
    command.option("--seed N", options.seed, "Seed of every random choice (default 1)");
    command.flag("--json", options.json, "Print the result as JSON");
}

void add_build_options(Command& command, MachineOptions& options) {
    command.option("--package NAME", options.packages,
                   "One more Debian arm64 package in the image (repeatable)");
    command.flag("--debug-kernel", options.debug_kernel,
                 "Use a kernel with KASAN, lockdep and debug-VM");
}

void add_host_options(Command& command, MachineOptions& options) {
    const auto parse_timeout = [&options](const std::string& text) {
        double seconds = 0;
        parse_argument(text, seconds);
        if (seconds == 0) {
            throw InputError("must be more than 0");
        }
        options.timeout = std::chrono::duration<double>(seconds);
    };
    command.parsed_option("--timeout SECONDS", parse_timeout,
                          "End a machine that has run for this much host time");
    command.flag("--no-snapshots", options.no_snapshots,
                 "Boot afresh, and neither use nor save a snapshot");
}

void add_machine_options(Command& command, MachineOptions& options) {
    add_build_options(command, options);
    add_host_options(command, options);
    command.option("--append WORD", options.kernel_arguments,
                   "One more word of the kernel's command line (repeatable)");
    command.flag("--console", options.show_console, "Show the kernel's messages");
}

void add_kernel_option(Command& command, MachineOptions& options) {
    command.option("--kernel PATH", options.kernel, "Your own kernel: a source tree or an Image");
}

void add_with_option(Command& command, std::vector<std::string>& mechanisms) {
    const auto append = [&mechanisms](const std::string& list) {
        for (const auto& name : split_mechanisms(list)) {
            if (std::ranges::find(mechanisms, name) == mechanisms.end()) {
                mechanisms.push_back(name);
            }
        }
    };
    command.parsed_option("--with A,B", append, "Mechanisms to turn on", true);
}

} // namespace handset::cli
