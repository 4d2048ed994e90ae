// SPDX-License-Identifier: GPL-2.0-or-later
#include <cmath>
#include <iostream>

#include <fmt/core.h>

#include "harness/calibrate/guest_fio.hpp"
#include "harness/calibrate/report.hpp"
#include "harness/commands/options.hpp"
#include "harness/report/table.hpp"
#include "harness/result/experiment.hpp"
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

class AccuracyReport {
public:
    void add(const std::string& profile, const std::vector<calibrate::Benchmark>& benchmarks,
             const Json& result) {
        if (result.at("status") != 0) {
            throw std::runtime_error("fio failed in the guest: " +
                                     result.at("stderr").get<std::string>());
        }
        const auto figures = calibrate::fio_figures(benchmarks, result.at("stdout"));
        auto figure = figures.begin();
        for (const auto& benchmark : benchmarks) {
            for (std::size_t stream = 0; stream < benchmark.streams.size(); ++stream) {
                add_figure(profile, benchmark, *figure++);
            }
        }
    }

    int print(bool as_json, const HostMeter& meter) {
        if (as_json) {
            Json json;
            json["schema"] = result_schema;
            json["figures"] = rows_;
            json["host"] = meter.json();
            print_json(json);
        } else {
            std::cout << table_.text();
        }
        return all_met_ ? exit_status::done : exit_status::check_failed;
    }

private:
    void add_figure(const std::string& profile, const calibrate::Benchmark& benchmark,
                    const calibrate::Figure& figure) {
        const bool met = std::abs(figure.error()) <= benchmark.tolerance;
        all_met_ = all_met_ && met;
        table_.add_row({profile, figure.name, std::string(figure.unit),
                        calibrate::figure_text(figure.measured),
                        calibrate::figure_text(figure.modelled),
                        calibrate::error_text(figure.error()),
                        met ? "" : fmt::format("beyond {:.0f}%", 100 * benchmark.tolerance)});
        Json row;
        row["profile"] = profile;
        row["name"] = figure.name;
        row["source"] = benchmark.source;
        row["unit"] = figure.unit;
        row["published"] = figure.measured;
        row["measured"] = figure.modelled;
        row["error"] = figure.error();
        row["tolerance"] = benchmark.tolerance;
        rows_.push_back(row);
    }

    Table table_{{"Profile", "Figure", "Unit", "Published", "Ours", "Error", ""}};
    Json rows_;
    bool all_met_ = true;
};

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
    AccuracyReport report;
    for (std::size_t index = 0; index < runs.size(); ++index) {
        report.add(profiles[index], benchmarks[index], runs[index].result);
    }
    return report.print(arguments.common.json, meter);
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
