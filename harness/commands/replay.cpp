// SPDX-License-Identifier: GPL-2.0-or-later
#include <iostream>
#include <map>

#include "base/spelling.hpp"
#include "harness/commands/options.hpp"
#include "harness/commands/trace_options.hpp"
#include "harness/replay/report.hpp"
#include "harness/support/host.hpp"
#include "harness/support/json.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/status.hpp"

namespace handset {
namespace {

constexpr unsigned deepest_closed_loop = 65536;

struct ReplayArguments {
    cli::ProfileOptions common;
    replay::ReplaySpec spec;
};

int run_replay_command(ReplayArguments& arguments) {
    const HostMeter meter;
    auto& spec = arguments.spec;
    if (spec.depth && (*spec.depth == 0 || *spec.depth > deepest_closed_loop)) {
        throw InputError("--depth must be from 1 to " + std::to_string(deepest_closed_loop));
    }
    spec.seed = arguments.common.seed;
    const auto profile = load_profile(arguments.common.profile, arguments.common.overrides);
    const auto result = replay::replay_trace(profile, spec);
    if (arguments.common.json) {
        auto json = replay::replay_json(result);
        json["host"] = meter.json();
        print_json(json);
    } else {
        std::cout << replay::replay_text(result);
    }
    return exit_status::done;
}

} // namespace

void replay::add_trace_options(cli::Command& command, traces::TraceOptions& options) {
    using namespace std::chrono_literals;
    options.warn = say;
    command.parsed_option(
        "--time-unit UNIT",
        [&options](const std::string& name) {
            const std::map<std::string, flash::Time> units{
                {"s", 1s}, {"ms", 1ms}, {"us", 1us}, {"ns", 1ns}};
            if (!units.contains(name)) {
                throw InputError(quote_for_message(name) + " is not s, ms, us or ns");
            }
            options.time_unit = units.at(name);
        },
        "What the trace's times count, if not the format's usual unit: s, ms, us or ns");
    command.option("--device NAME", options.device,
                   "Keep one device's requests, named as in the trace, or `all`");
}

void add_replay_command(cli::Program& program) {
    auto& command =
        program.add_command("replay", "Feed a block trace to the flash model, with no guest");
    auto& arguments = command.state<ReplayArguments>();
    auto& spec = arguments.spec;
    command.option("TRACE", spec.trace, "A trace of any known format, or - for standard input")
        .required();
    cli::add_profile_options(command, arguments.common);
    command.option("--per-request FILE", spec.per_request, "Write each request's times as CSV");
    command.option("--precondition TRACE", spec.preconditions,
                   "Replay this trace first, and leave it out of the figures");
    command.option("--depth N", spec.depth,
                   "Ignore the trace's times, and keep N requests outstanding");
    replay::add_trace_options(command, spec.trace_options);
    command.flag("--sort", spec.trace_options.sort_whole,
                 "Sort the whole trace in memory: for one far out of order that comes by a pipe");
    command.on_run([&arguments] { return run_replay_command(arguments); });
}

} // namespace handset
