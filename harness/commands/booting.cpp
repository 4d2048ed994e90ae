// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/commands/booting.hpp"

#include <unistd.h>

#include <cmath>
#include <iostream>

#include "base/units.hpp"
#include "harness/machine/qemu_command.hpp"
#include "harness/result/metrics.hpp"
#include "harness/runner/copies.hpp"
#include "harness/support/json.hpp"
#include "harness/support/status.hpp"
#include "harness/support/text.hpp"

namespace handset {

Experiment BootOptions::experiment() const {
    auto whole = parts;
    whole.profile = profile.profile;
    whole.overrides = profile.overrides;
    whole.seed = profile.seed;
    return whole;
}

std::chrono::nanoseconds parse_moment(const std::string& text) {
    const double nanoseconds = parse_quantity(text, Quantity::duration);
    if (nanoseconds < 1 || nanoseconds > 0x1p62) {
        throw InputError("'" + text + "' is out of range");
    }
    return std::chrono::nanoseconds(std::llround(nanoseconds));
}

void add_boot_options(cli::Command& command, BootOptions& options) {
    auto& parts = options.parts;
    command.option("--param NAME=VALUE", parts.scenario_overrides,
                   "Change a parameter of the scenario, or MECHANISM.NAME (repeatable)");
    command.parsed_option(
        "--copy SRC:DST",
        [&parts](const std::string& text) { parts.copies_in.push_back(parse_copy_in(text)); },
        "Copy a file or a folder into the guest first (repeatable)", true);
    command.option("--write PATH=VALUE", parts.writes,
                   "Set a file of the guest's, as in /proc/sys/vm/swappiness=100 (repeatable)");
    command.parsed_option(
        "--metric NAME=REGEX",
        [&parts](const std::string& text) { check_metric(parts.metrics.emplace_back(text)); },
        "Report the number in the pattern's first group, from the output (repeatable)", true);
    cli::add_machine_options(command, parts.machine);
    command.parsed_option(
        "--cut-power-at TIME",
        [&parts](const auto& text) { parts.machine.power_cuts.push_back(parse_moment(text)); },
        "Cut the power at this virtual time, boot again and start over (repeatable)", true);
    command.flag("--dry-run", options.dry_run, "Print QEMU's command line, and do not boot");
}

void add_single_boot_options(cli::Command& command, BootOptions& options) {
    auto& parts = options.parts;
    cli::add_profile_options(command, options.profile);
    cli::add_with_option(command, parts.with);
    cli::add_kernel_option(command, parts.machine);
    add_boot_options(command, options);
    command.parsed_option(
        "--copy-out SRC:DST",
        [&parts](const std::string& text) { parts.copies_out.push_back(parse_copy_out(text)); },
        "Copy a file or a folder out of the guest at the end (repeatable)", true);
    command.option("--disk FILE", parts.machine.disk,
                   "Keep the storage, with its mapping and wear, in this file between runs");
}

void add_app_option(cli::Command& command, BootOptions& options) {
    command.option("--app X", options.parts.apps,
                   "A built-in app or a shell command line, in place of the scenario's apps "
                   "(repeatable)");
}

int print_dry_run(const std::vector<Plan>& plans, bool as_json) {
    std::vector<std::vector<std::string>> commands;
    for (const auto& plan : plans) {
        commands.push_back(qemu_command(plan.machine, plan.artefacts));
        if (!as_json) {
            std::cout << shell_line(commands.back()) << '\n';
        }
    }
    if (as_json) {
        print_json({{"schema", result_schema}, {"commands", commands}});
    }
    return exit_status::done;
}

bool pass_on_output(const Event& event) {
    const auto* output = event.as<event::Output>();
    if (output == nullptr) {
        return false;
    }
    const bool is_error = output->stream == event::Stream::errors;
    write_all(is_error ? STDERR_FILENO : STDOUT_FILENO, event.payload, "the command's output");
    return true;
}

} // namespace handset
