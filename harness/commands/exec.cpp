// SPDX-License-Identifier: GPL-2.0-or-later
#include <fmt/core.h>
#include <unistd.h>

#include <iostream>
#include <iterator>

#include "harness/commands/booting.hpp"
#include "harness/commands/report_options.hpp"
#include "harness/result/document.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/status.hpp"

namespace handset {
namespace {

struct ExecOptions {
    BootOptions boot;
    bool pass_input = false;
    StudyOptions study;
};

std::string all_standard_input() {
    return {std::istreambuf_iterator<char>(std::cin), {}};
}

int execute_in_guest(const Experiment& experiment, const BootOptions& options) {
    const auto plans = plan_experiments({experiment});
    if (options.dry_run) {
        return print_dry_run(plans, options.profile.json);
    }
    JobWatcher watcher;
    if (!options.profile.json) {
        watcher.take_event = [&experiment](const Event& event) {
            return pass_on_output(event) && experiment.metrics.empty();
        };
    }
    const auto run = carry_out(plans.front(), watcher);
    if (options.profile.json) {
        std::cout << result_document(run.result);
    } else {
        for (const auto& [name, stats] : run.result.outcome.metrics.value_or(Named<Stats>())) {
            say(fmt::format("{}: {}", name, stats.mean));
        }
    }
    return run.result.outcome.status.value_or(exit_status::failed);
}

/// Whether the figures are wanted in place of the command's output.
bool is_study(const StudyOptions& study) {
    const auto& report = study.report;
    return study.repeat || report.precision || report.tolerance_percent || report.strict ||
           report.csv || report.markdown || study.runner.resume || study.runner.slurm ||
           !(report.html.empty() && report.junit.empty() && report.baseline.empty());
}

int run_exec(ExecOptions& options) {
    auto experiment = options.boot.experiment();
    if (experiment.command.empty()) {
        throw InputError("give the command after --, as in: exec --profile pixel4 -- uname -a");
    }
    if (options.pass_input) {
        experiment.input = all_standard_input();
    }
    if (!is_study(options.study) || options.boot.dry_run) {
        return execute_in_guest(experiment, options.boot);
    }
    options.study.report.json = options.boot.profile.json;
    return conduct_study({experiment}, options.study, Reporter::Shape::side_by_side);
}

int run_shell(const BootOptions& options) {
    auto experiment = options.experiment();
    experiment.command = {"bash"};
    if (isatty(STDIN_FILENO) == 0) {
        experiment.input = all_standard_input();
        return execute_in_guest(experiment, options);
    }
    experiment.interactive = true;
    return execute_in_guest(experiment, options);
}

} // namespace

void add_exec_command(cli::Program& program) {
    auto& command =
        program.add_command("exec", "Run one command in the guest, with its output and status");
    auto& options = command.state<ExecOptions>();
    add_single_boot_options(command, options.boot);
    command.flag("--stdin", options.pass_input,
                 "Read all of standard input first, and give it to the command");
    add_study_options(command, options.study);
    command.trailing("COMMAND", options.boot.parts.command, "The program and its arguments");
    command.on_run([&options] { return run_exec(options); });
}

void add_shell_command(cli::Program& program) {
    auto& command = program.add_command("shell", "Open a shell in the guest");
    auto& options = command.state<BootOptions>();
    add_single_boot_options(command, options);
    command.on_run([&options] { return run_shell(options); });
}

} // namespace handset
