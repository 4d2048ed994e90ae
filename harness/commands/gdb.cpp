// SPDX-License-Identifier: GPL-2.0-or-later
#include <glib.h>

#include <csignal>
#include <future>
#include <iostream>

#include "harness/commands/booting.hpp"
#include "harness/machine/debugger.hpp"
#include "harness/report/tables.hpp"
#include "harness/result/document.hpp"
#include "harness/support/process.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/status.hpp"
#include "harness/support/temporary.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

using namespace std::chrono_literals;

struct GdbOptions {
    BootOptions boot;
    std::optional<std::string> scenario;
    bool listen = false;
    DebugStub stub;
    std::vector<std::string> gdb_arguments;
};

std::vector<std::string> parse_command_words(const std::string& line) {
    g_auto(GStrv) words = nullptr;
    g_autoptr(GError) error = nullptr;
    int count = 0;
    if (g_shell_parse_argv(line.c_str(), &count, &words, &error) == FALSE) {
        throw InputError(error->message);
    }
    return {words, words + count};
}

Experiment experiment_to_debug(const GdbOptions& options) {
    auto experiment = options.boot.experiment();
    if (!experiment.command.empty() && (options.scenario || !experiment.apps.empty())) {
        throw InputError("--exec takes the place of a scenario and its apps");
    }
    if (options.stub.port && (!options.listen || *options.stub.port - 1 >= 65535)) {
        throw InputError("--port needs --listen, and a number from 1 to 65535");
    }
    if (options.listen && !options.gdb_arguments.empty()) {
        throw InputError("--listen starts no gdb to take the arguments after --");
    }
    experiment.scenario = options.scenario.value_or(experiment.scenario);
    return experiment;
}

bool has_ended(const std::future<Run>& run, std::chrono::milliseconds patience) {
    return run.wait_for(patience) == std::future_status::ready;
}

/// Returns gdb's status.
int run_gdb_in_foreground(std::vector<std::string> command, bool keep_output_for_result) {
    if (keep_output_for_result) {
        command.insert(command.begin(), {"sh", "-c", R"(exec "$@" >&2)", "sh"});
    }
    ProcessSpec gdb{command};
    gdb.input.reset();
    Process process(gdb);
    // Ctrl-C is for gdb, which stops the machine with it.
    const auto usual = std::signal(SIGINT, SIG_IGN);
    const int status = process.wait().status;
    std::signal(SIGINT, usual);
    return status;
}

void attend(const GdbOptions& options, const Plan& plan, const std::future<Run>& run) {
    const auto& stub = *plan.machine.debug_stub;
    auto command = gdb_command(stub, plan.artefacts);
    while (!stub.port && !exists(stub.socket)) {
        if (has_ended(run, 10ms)) {
            return;
        }
    }
    if (options.listen) {
        say("the phone waits for a debugger; connect with:\n" + shell_line(command));
        return;
    }
    command.insert(command.end(), options.gdb_arguments.begin(), options.gdb_arguments.end());
    const int status = run_gdb_in_foreground(command, options.boot.profile.json);
    if (has_ended(run, status == 0 ? 200ms : 3s)) {
        return;
    }
    // A machine that has ended does not answer, however long its run takes to wind up.
    if (!release_machine(stub)) {
        return;
    }
    if (status != 0) {
        throw std::runtime_error("gdb ended with status " + std::to_string(status));
    }
    say("gdb has left, and the run goes on; Ctrl-C ends it");
}

int report_debugged_run(const Run& run, bool as_json) {
    if (as_json) {
        std::cout << result_document(run.result);
    } else if (run.result.experiment.command.empty()) {
        std::cout << printed_report(Comparison({run.result}));
    }
    return run.result.outcome.status.value_or(exit_status::done);
}

int run_under_gdb(const GdbOptions& options) {
    auto plans = plan_experiments({experiment_to_debug(options)});
    auto& plan = plans.front();
    // The folder is private, and its path is short enough for a socket's.
    const TemporaryDirectory folder(std::filesystem::temp_directory_path());
    plan.machine.debug_stub = {folder / "gdb", options.stub.port, options.stub.break_at};
    if (options.boot.dry_run) {
        return print_dry_run(plans, options.boot.profile.json);
    }
    if (plan.artefacts.vmlinux.empty()) {
        say("there are no symbols: put the kernel's vmlinux beside its Image");
    }
    if (g_autofree const char* gdb = g_find_program_in_path("gdb-multiarch");
        gdb == nullptr && !options.listen) {
        require_host_packages({"gdb-multiarch"});
    }
    std::stop_source stop;
    const auto take_event = [&](const Event& event) {
        return !options.boot.profile.json && pass_on_output(event) &&
               plan.experiment.metrics.empty();
    };
    JobWatcher watcher{take_event, stop.get_token()};
    auto run = std::async(std::launch::async, [&] { return carry_out(plan, watcher); });
    try {
        attend(options, plan, run);
        return report_debugged_run(run.get(), options.boot.profile.json);
    } catch (const EndedEarly&) {
        say("the machine was ended before its job was done");
        return exit_status::done;
    } catch (...) {
        stop.request_stop();
        throw;
    }
}

} // namespace

void add_gdb_command(cli::Program& program) {
    auto& command = program.add_command("gdb", "Run a scenario with gdb attached to the kernel");
    auto& options = command.state<GdbOptions>();
    command.option("SCENARIO", options.scenario,
                   "A built-in scenario or a TOML file (default launch)");
    add_single_boot_options(command, options.boot);
    add_app_option(command, options.boot);
    command.parsed_option(
        "--exec COMMAND",
        [&options](const auto& line) { options.boot.parts.command = parse_command_words(line); },
        "Run this command line, as exec does, in place of a scenario");
    command.parsed_option(
        "--break-at TIME",
        [&options](const auto& text) { options.stub.break_at = parse_moment(text); },
        "Run until this moment of virtual time, such as 1.5s");
    command.flag("--listen", options.listen, "Wait for an editor's debugger on a private socket");
    command.option("--port N", options.stub.port, "With --listen: use this TCP port of loopback");
    command.trailing("GDB_ARGS", options.gdb_arguments, "Arguments for gdb");
    command.on_run([&options] { return run_under_gdb(options); });
}

} // namespace handset
