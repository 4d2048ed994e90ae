// SPDX-License-Identifier: GPL-2.0-or-later
#include <iostream>

#include "harness/commands/options.hpp"
#include "harness/commands/trace_options.hpp"
#include "harness/replay/report.hpp"
#include "harness/support/host.hpp"
#include "harness/support/json.hpp"
#include "harness/support/status.hpp"
#include "harness/traces/detect.hpp"

namespace handset {
namespace {

constexpr unsigned deepest_closed_loop = 65536;

struct ReplayArguments {
    cli::ProfileOptions common;
    std::vector<std::string> files;
    replay::ReplaySpec spec;
};

int run_replay_command(ReplayArguments& arguments) {
    const HostMeter meter;
    auto& spec = arguments.spec;
    if (spec.depth && (*spec.depth == 0 || *spec.depth > deepest_closed_loop)) {
        throw InputError("--depth must be from 1 to " + std::to_string(deepest_closed_loop));
    }
    // A shell's pattern gives all of blktrace's files, which are one trace.
    spec.trace = arguments.files.front();
    for (const auto& file : arguments.files) {
        if (traces::locate_trace(file) != traces::locate_trace(spec.trace)) {
            throw InputError("replay takes one trace, and " + file +
                             " is a second; see --precondition");
        }
    }
    spec.seed = arguments.common.seed;
    const auto profile = load_profile(arguments.common.profile, arguments.common.overrides);
    const auto result = replay::replay_trace(profile, spec);
    if (arguments.common.json) {
        print_json(replay::replay_json(result, meter));
    } else {
        std::cout << replay::replay_text(result);
    }
    return exit_status::done;
}

} // namespace

void add_replay_command(cli::Program& program) {
    auto& command =
        program.add_command("replay", "Feed a block trace to the flash model, with no guest");
    auto& arguments = command.state<ReplayArguments>();
    auto& spec = arguments.spec;
    command.option("TRACE", arguments.files, "A trace of any known format, or - for standard input")
        .required();
    cli::add_profile_options(command, arguments.common);
    command.option("--per-request FILE", spec.per_request, "Write each request's times as CSV");
    command.option("--precondition TRACE", spec.preconditions,
                   "Replay this trace first, and leave it out of the figures");
    command.option("--depth N", spec.depth,
                   "Ignore the trace's times, and keep N requests outstanding");
    cli::add_trace_options(command, spec.trace_options);
    command.on_run([&arguments] { return run_replay_command(arguments); });
}

} // namespace handset
