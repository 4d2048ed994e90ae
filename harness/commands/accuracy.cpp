// SPDX-License-Identifier: GPL-2.0-or-later
#include <iostream>

#include "harness/calibrate/guest_fio.hpp"
#include "harness/calibrate/report.hpp"
#include "harness/commands/options.hpp"
#include "harness/runner/runner.hpp"
#include "harness/support/host.hpp"
#include "harness/support/json.hpp"
#include "harness/support/status.hpp"

namespace handset {
namespace {

struct AccuracyArguments {
    cli::ProfileOptions common;
    MachineOptions machine;
    std::vector<std::string> profiles;
    std::filesystem::path figures;
};

std::filesystem::path published_figures_file(const std::string& profile) {
    return builtin_profile_folder() / "figures" / (profile + ".toml");
}

std::vector<std::string> profiles_with_figures() {
    auto names = builtin_profile_names();
    std::erase_if(names, [](const auto& name) { return !exists(published_figures_file(name)); });
    return names;
}

std::vector<calibrate::Benchmark> figures_for(const std::string& profile,
                                              const AccuracyArguments& arguments) {
    load_profile(profile, arguments.common.overrides).require_bootable();
    if (arguments.figures.empty() && !exists(published_figures_file(profile))) {
        throw InputError(profile + " has no published figures; give some with --figures, or "
                                   "compare it with a timed trace in `handset replay`");
    }
    return calibrate::parse_figures(read_toml_file(
        arguments.figures.empty() ? published_figures_file(profile) : arguments.figures));
}

/// fio's output, from a run in the guest.
std::string fio_output(const Outcome& outcome) {
    if (outcome.status != 0) {
        throw std::runtime_error("fio failed in the guest: " + outcome.errors);
    }
    return outcome.output;
}

int run_accuracy_command(const AccuracyArguments& arguments) {
    const HostMeter meter;
    if (!arguments.figures.empty() && arguments.profiles.empty()) {
        throw InputError("--figures needs a profile to compare them with");
    }
    const auto profiles = arguments.profiles.empty() ? profiles_with_figures() : arguments.profiles;
    std::vector<std::vector<calibrate::Benchmark>> benchmarks;
    std::vector<Experiment> experiments;
    for (const auto& profile : profiles) {
        benchmarks.push_back(figures_for(profile, arguments));
        experiments.push_back({.profile = profile,
                               .seed = arguments.common.seed,
                               .overrides = arguments.common.overrides,
                               .machine = arguments.machine,
                               .command = calibrate::fio_command(benchmarks.back())});
    }
    const auto runs = run_experiments(experiments);
    calibrate::Accuracy accuracy;
    for (std::size_t index = 0; index < runs.size(); ++index) {
        accuracy.add(
            profiles[index], benchmarks[index],
            calibrate::fio_figures(benchmarks[index], fio_output(runs[index].result.outcome)));
    }
    if (arguments.common.json) {
        print_json(calibrate::accuracy_json(accuracy, meter));
    } else {
        std::cout << calibrate::accuracy_text(accuracy);
    }
    return accuracy.all_met() ? exit_status::done : exit_status::check_failed;
}

} // namespace

void add_accuracy_command(cli::Program& program) {
    auto& command = program.add_command(
        "accuracy", "Run fio in the guest, and compare it with a real device's published figures");
    auto& arguments = command.state<AccuracyArguments>();
    command.option("P", arguments.profiles,
                   "The profiles to check (default: all that have figures)");
    command.option("--figures FILE", arguments.figures, "Compare with these figures instead");
    cli::add_setting_options(command, arguments.common);
    cli::add_machine_options(command, arguments.machine);
    command.on_run([&arguments] { return run_accuracy_command(arguments); });
}

} // namespace handset
