// SPDX-License-Identifier: GPL-2.0-or-later
#include <set>

#include "harness/commands/options.hpp"
#include "harness/commands/report_options.hpp"
#include "harness/result/differences.hpp"
#include "harness/support/progress.hpp"

namespace handset {
namespace {

struct RerunOptions {
    std::filesystem::path file;
    std::vector<std::filesystem::path> inputs;
    MachineOptions host;
    ReportOptions report;
    RunnerOptions runner{.keep_events = false};
};

std::vector<Experiment> experiments_to_repeat(const std::vector<Result>& saved,
                                              const RerunOptions& options, Repeater& repeater) try {
    std::vector<Experiment> experiments;
    for (const auto& result : saved) {
        auto& machine = experiments.emplace_back(repeater.experiment_of(result)).machine;
        machine.timeout = options.host.timeout;
        machine.no_snapshots = options.host.no_snapshots;
    }
    return experiments;
} catch (const InputError& error) {
    throw InputError(options.file.string() + ": " + error.what());
}

void tell_how_the_setup_differs(const std::vector<Result>& saved, const std::vector<Plan>& plans) {
    std::set<std::string> told;
    for (std::size_t index = 0; index < saved.size(); ++index) {
        for (const auto& difference : differences(saved[index], plans[index].blank_result())) {
            if (told.insert(difference.what).second) {
                say("differs from the saved run: " + difference.what);
            }
        }
    }
}

int repeat_saved_results(const RerunOptions& options) {
    const auto saved = read_results(options.file);
    Reporter reporter(options.report);
    Repeater repeater(options.inputs);
    const auto plans = plan_experiments(experiments_to_repeat(saved.runs, options, repeater));
    tell_how_the_setup_differs(saved.runs, plans);
    reporter.check_setups(plans);
    std::vector<Result> results;
    std::size_t identical = 0;
    for (auto& run : run_plans(plans, options.runner)) {
        identical += is_repeat_of(run.result, saved.runs[results.size()]) ? 1 : 0;
        results.push_back(std::move(run.result));
    }
    say(std::to_string(identical) + " of " + std::to_string(results.size()) +
        " runs are identical to the saved ones, outside `host`");
    return reporter.report(Comparison(std::move(results)), saved.is_one_run
                                                               ? Reporter::Shape::one_run
                                                               : Reporter::Shape::side_by_side);
}

} // namespace

void add_rerun_command(cli::Program& program) {
    auto& command = program.add_command("rerun", "Repeat a saved run or comparison from its file");
    auto& options = command.state<RerunOptions>();
    command.option("RESULT", options.file, "What run, exec, compare or sweep printed with --json")
        .required();
    command.option("--input PATH", options.inputs,
                   "Where a kernel, a disk or a copied file of that run is now (repeatable)");
    command.flag("--json", options.report.json, "Print the result as JSON");
    cli::add_host_options(command, options.host);
    add_report_options(command, options.report);
    add_runner_options(command, options.runner);
    command.on_run([&options] { return repeat_saved_results(options); });
}

} // namespace handset
