// SPDX-License-Identifier: GPL-2.0-or-later
#include <fmt/core.h>

#include <iostream>

#include "harness/commands/report_options.hpp"
#include "harness/runner/grid.hpp"
#include "harness/study/study.hpp"

namespace handset {
namespace {

struct SweepOptions {
    std::filesystem::path file;
    bool again = false;
    bool dry_run = false;
    std::vector<std::uint64_t> only_points;
    StudyOptions study;
};

std::vector<Experiment> chosen_points(const SweepOptions& options) {
    auto all = read_sweep(options.file);
    if (options.only_points.empty()) {
        return all;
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

int run_sweep(SweepOptions& options) {
    if (options.again && options.study.runner.resume) {
        throw InputError("--again and --resume say opposite things; choose one");
    }
    options.study.runner.resume = !options.again;
    const auto points = chosen_points(options);
    if (!options.dry_run) {
        return conduct_sweep(points, options.study);
    }
    const Reporter checks_its_options(options.study.report);
    check_experiments(points);
    for (const auto& point : points) {
        std::cout << command_line(point) << '\n';
    }
    return exit_status::done;
}

} // namespace

void add_sweep_command(cli::Program& program) {
    auto& command = program.add_command("sweep", "Run a grid of experiments, here or on Slurm");
    auto& options = command.state<SweepOptions>();
    command.option("FILE", options.file, "The grid, as TOML").required();
    add_runner_options(command, options.study.runner);
    command.flag("--again", options.again,
                 "Run even the points whose results are in the cache; a sweep resumes otherwise");
    command.option("--point N", options.only_points, "Run only this point, from 0 (repeatable)");
    command.flag("--dry-run", options.dry_run, "Check the points and print each one's command");
    command.flag("--json", options.study.report.json, "Print the result as JSON");
    add_report_options(command, options.study.report);
    command.on_run([&options] { return run_sweep(options); });
}

} // namespace handset
