// SPDX-License-Identifier: GPL-2.0-or-later
#include <fmt/core.h>

#include <iostream>

#include "harness/commands/reporting.hpp"
#include "harness/runner/grid.hpp"
#include "harness/runner/points.hpp"
#include "harness/runner/slurm.hpp"
#include "harness/support/progress.hpp"

namespace handset {
namespace {

struct SweepOptions {
    std::filesystem::path file;
    bool json = false;
    bool slurm = false;
    bool again = false;
    bool dry_run = false;
    std::vector<std::uint64_t> only_points;
    ReportOptions report;
};

std::vector<Experiment> chosen_points(const SweepOptions& options) {
    auto all = read_sweep(options.file);
    if (options.only_points.empty()) {
        return all;
    }
    if (options.slurm) {
        throw InputError("--point runs on this machine, so it cannot go with --slurm");
    }
    std::vector<Experiment> chosen;
    for (const auto index : options.only_points) {
        if (index >= all.size()) {
            throw InputError(fmt::format("--point: the points are 0 to {}", all.size() - 1));
        }
        chosen.push_back(all[index]);
    }
    return chosen;
}

/// Gives the failures on this machine. Those on Slurm are known from the cache alone.
PointFailures run_unfinished_points(const std::vector<Plan>& plans, const SweepOptions& options) {
    std::vector<std::size_t> indices;
    for (std::size_t index = 0; index < plans.size(); ++index) {
        if (options.again || !StoredPoint(plans[index]).result()) {
            indices.push_back(index);
        }
    }
    say(fmt::format("{} of {} points are already done", plans.size() - indices.size(),
                    plans.size()));
    if (!options.slurm) {
        return run_points(plans, indices);
    }
    run_points_on_slurm(options.file, plans, indices);
    return {};
}

int report_points(const std::vector<Plan>& plans, const PointFailures& failures,
                  Reporter& reporter) {
    std::vector<Experiment> experiments;
    std::vector<Run> runs;
    int worst_status = exit_status::done;
    for (std::size_t index = 0; index < plans.size(); ++index) {
        const auto& plan = plans[index];
        const StoredPoint point(plan);
        const bool failed_here = failures.contains(index);
        if (auto result = point.result(); result && !failed_here) {
            experiments.push_back(plan.experiment);
            runs.push_back({std::move(*result), {}});
            continue;
        }
        const auto failure =
            failed_here ? failures.at(index)
                        : point.failure().value_or(Failure(
                              exit_status::failed, "its task left no result; see Slurm's log"));
        say("failed: " + command_line(plan.experiment) + '\n' + failure.what());
        reporter.add_failure(command_line(plan.experiment), failure);
        worst_status = std::max(worst_status, failure.status());
    }
    return std::max(worst_status, reporter.report(experiments, runs, Reporter::Shape::grid));
}

int run_sweep(const SweepOptions& options) {
    const auto experiments = chosen_points(options);
    Reporter reporter(options.report, options.json);
    if (options.dry_run) {
        for (const auto& experiment : experiments) {
            std::cout << command_line(experiment) << '\n';
        }
        return exit_status::done;
    }
    const auto plans = plan_experiments(experiments);
    return report_points(plans, run_unfinished_points(plans, options), reporter);
}

} // namespace

void add_sweep_command(cli::Program& program) {
    auto& command = program.add_command("sweep", "Run a grid of experiments, here or on Slurm");
    auto& options = command.state<SweepOptions>();
    command.option("FILE", options.file, "The grid, as TOML").required();
    command.flag("--slurm", options.slurm, "Send the points to a cluster as a job array");
    command.flag("--again", options.again, "Run even the points whose results are in the cache");
    command.option("--point N", options.only_points, "Run only this point, from 0 (repeatable)");
    command.flag("--dry-run", options.dry_run, "Print each point's command, and run nothing");
    command.flag("--json", options.json, "Print the result as JSON");
    add_report_options(command, options.report);
    command.on_run([&options] { return run_sweep(options); });
}

} // namespace handset
