// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/commands/booting.hpp"
#include "harness/commands/report_options.hpp"
#include "harness/result/axes.hpp"

namespace handset {
namespace {

struct RunOptions {
    BootOptions boot;
    StudyOptions study;
};

struct CompareOptions : RunOptions {
    std::vector<std::string> profiles;
    std::vector<std::string> mechanism_lists;
    std::vector<std::string> kernels;
    std::vector<std::string> axes;
    std::vector<std::string> labels;
};

void add_run_options(cli::Command& command, RunOptions& options) {
    add_app_option(command, options.boot);
    add_study_options(command, options.study);
    command.option("--trace FILE", options.study.trace, "Write a trace of one run, for Perfetto");
}

int run_and_report(const std::vector<Experiment>& variants, RunOptions& options,
                   Reporter::Shape shape) {
    auto& study = options.study;
    study.report.json = options.boot.profile.json;
    if (!options.boot.dry_run) {
        return conduct_study(variants, study, shape);
    }
    const Reporter checks_its_options(study.report);
    return print_dry_run(plan_experiments(first_experiments(variants, study)), study.report.json);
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
    for (const auto& axis : options.axes) {
        variants = crossed(variants, axis);
    }
    if (!options.labels.empty() && options.labels.size() != variants.size()) {
        throw InputError("--label: give one for each of the " + std::to_string(variants.size()) +
                         " configurations");
    }
    for (std::size_t index = 0; index < options.labels.size(); ++index) {
        variants[index].label = options.labels[index];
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
                              options.study.repeat || options.study.report.precision
                                  ? Reporter::Shape::side_by_side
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
    command.option(
        "--vary NAME=A,B", options.axes,
        "One more axis: a profile key, a parameter, a guest's file or append (repeatable)");
    command.option("--label TEXT", options.labels,
                   "A name for each configuration in turn (repeatable)");
    cli::add_setting_options(command, options.boot.profile);
    add_boot_options(command, options.boot);
    add_run_options(command, options);
    command.on_run([&options] {
        return run_and_report(variants_to_compare(options), options, Reporter::Shape::side_by_side);
    });
}

} // namespace handset
