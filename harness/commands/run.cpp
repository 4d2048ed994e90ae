// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/errors.hpp"
#include "harness/commands/booting.hpp"
#include "harness/commands/reporting.hpp"
#include "harness/report/trace.hpp"

namespace handset {
namespace {

struct RunOptions {
    BootOptions boot;
    ReportOptions report;
    std::optional<unsigned> repeat;
    std::filesystem::path trace;
};

struct CompareOptions : RunOptions {
    std::vector<std::string> profiles;
    std::vector<std::string> mechanism_lists;
    std::vector<std::string> kernels;
};

void add_run_options(cli::Command& command, RunOptions& options) {
    add_app_option(command, options.boot);
    command.option("--repeat N", options.repeat,
                   "Run N seeds in a row, and report means with 95% intervals");
    add_report_options(command, options.report);
    command.option("--trace FILE", options.trace, "Write a trace of one run, for Perfetto");
}

std::vector<Experiment> with_repeats(const std::vector<Experiment>& variants,
                                     const RunOptions& options) {
    const auto seeds = options.repeat.value_or(1);
    if (seeds == 0 || variants.size() * seeds > max_experiments) {
        throw InputError("--repeat: must make from 1 to " + std::to_string(max_experiments) +
                         " runs");
    }
    if (variants.size() * seeds > 1 &&
        !(options.trace.empty() && options.boot.parts.copies_out.empty())) {
        throw InputError("--trace and --copy-out are for a single run");
    }
    std::vector<Experiment> experiments;
    for (const auto& variant : variants) {
        for (auto& experiment : over_seeds(variant, seeds)) {
            experiment.timeline = !options.trace.empty() ||
                                  (!options.report.html.empty() && experiment.seed == variant.seed);
            experiments.push_back(std::move(experiment));
        }
    }
    return experiments;
}

int run_and_report(const std::vector<Experiment>& variants, const RunOptions& options,
                   Reporter::Shape shape) {
    const auto experiments = with_repeats(variants, options);
    Reporter reporter(options.report, options.boot.profile.json);
    if (options.boot.dry_run) {
        return print_dry_run(plan_experiments(experiments), options.boot.profile.json);
    }
    std::optional<AtomicFile> trace;
    if (!options.trace.empty()) {
        trace.emplace(options.trace);
    }
    std::vector<Run> runs;
    try {
        runs = run_experiments(experiments);
    } catch (const std::exception& error) {
        reporter.add_failure(variants.front().scenario, error);
        reporter.write_junit();
        throw;
    }
    // The result comes first, so that it is not lost if the trace does not fit on the disk.
    const int status = reporter.report(experiments, runs, shape);
    if (trace) {
        write_trace(runs.front(), *trace);
        trace->commit();
    }
    return status;
}

std::vector<Experiment> variants_to_compare(const CompareOptions& options) {
    using Names = std::vector<std::string>;
    const auto or_else = [](const Names& given, const Names& fallback) {
        return given.empty() ? fallback : given;
    };
    std::vector<Experiment> variants;
    for (const auto& profile : or_else(options.profiles, {"pixel3a", "pixel4"})) {
        for (const auto& kernel : or_else(options.kernels, {builtin_kernel})) {
            for (const auto& list : or_else(options.mechanism_lists, {"none"})) {
                auto& variant = variants.emplace_back(options.boot.experiment());
                variant.profile = profile;
                variant.machine.kernel = kernel == builtin_kernel ? "" : kernel;
                variant.with = split_mechanisms(list);
            }
        }
    }
    return variants;
}

} // namespace

void add_run_command(cli::Program& program) {
    auto& command = program.add_command("run", "Run a scenario on one phone");
    auto& options = command.state<RunOptions>();
    command.option("SCENARIO", options.boot.parts.scenario, "A built-in scenario or a TOML file")
        .required();
    add_single_boot_options(command, options.boot);
    add_run_options(command, options);
    command.on_run([&options] {
        return run_and_report({options.boot.experiment()}, options,
                              options.repeat ? Reporter::Shape::side_by_side
                                             : Reporter::Shape::one_run);
    });
}

void add_compare_command(cli::Program& program) {
    auto& command =
        program.add_command("compare", "Run a scenario on several phones, kernels or mechanisms");
    auto& options = command.state<CompareOptions>();
    command.option("SCENARIO", options.boot.parts.scenario,
                   "A built-in scenario or a TOML file (default launch)");
    command.option("--profile P", options.profiles,
                   "A built-in profile or a TOML file (repeatable; default pixel3a and pixel4)");
    command.option("--with A,B", options.mechanism_lists,
                   "Mechanisms to turn on together, or none (repeatable)");
    command.option("--kernel PATH", options.kernels,
                   "A source tree, an Image, or builtin (repeatable)");
    cli::add_setting_options(command, options.boot.profile);
    add_boot_options(command, options.boot);
    add_run_options(command, options);
    command.on_run([&options] {
        return run_and_report(variants_to_compare(options), options, Reporter::Shape::side_by_side);
    });
}

} // namespace handset
