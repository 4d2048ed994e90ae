// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>
#include <iostream>

#include "harness/calibrate/report.hpp"
#include "harness/commands/options.hpp"
#include "harness/commands/trace_options.hpp"
#include "harness/support/files.hpp"
#include "harness/support/json.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/status.hpp"
#include "harness/traces/detect.hpp"

namespace handset {
namespace {

struct CalibrateArguments {
    cli::ProfileOptions common;
    std::vector<std::string> measurements;
    std::vector<std::string> held_out;
    std::vector<std::string> keys;
    std::filesystem::path output;
    traces::TraceOptions trace_options;
    unsigned folds = 1;
    unsigned trials = 300;
};

/// A shell's pattern gives all of blktrace's files, which are one trace.
std::vector<std::string> distinct_files(const std::vector<std::string>& paths) {
    std::vector<std::string> files;
    for (const auto& path : paths) {
        if (const auto file = traces::locate_trace(path);
            std::ranges::find(files, file) == files.end()) {
            files.push_back(file);
        }
    }
    return files;
}

std::vector<calibrate::Measurement> read_all_measurements(const std::vector<std::string>& paths,
                                                          const CalibrateArguments& arguments,
                                                          const Profile& profile,
                                                          std::size_t trace_parts) {
    std::vector<calibrate::Measurement> all;
    for (const auto& path : paths) {
        if (std::error_code absent; std::filesystem::equivalent(path, arguments.output, absent)) {
            throw InputError("-o would overwrite the measurement " + path);
        }
        std::ranges::move(
            calibrate::read_measurements(path, profile, arguments.trace_options, trace_parts),
            std::back_inserter(all));
    }
    return all;
}

calibrate::CalibrationPlan plan_calibration(const CalibrateArguments& arguments,
                                            const Profile& profile) {
    calibrate::CalibrationPlan plan;
    plan.folds = arguments.folds;
    plan.options.seed = arguments.common.seed;
    plan.options.trials = arguments.trials;
    for (const auto& key : arguments.keys) {
        calibrate::require_fittable(profile, key);
    }
    plan.options.keys =
        arguments.keys.empty() ? calibrate::usual_keys_to_fit(profile) : arguments.keys;
    if (plan.options.keys.empty() || arguments.trials == 0) {
        throw InputError(arguments.trials == 0
                             ? "--trials must be at least 1"
                             : profile.name + ": the profile sets no cost to fit");
    }
    // A lone trace is cut into parts, so that one of them can be held out.
    const auto files = distinct_files(arguments.measurements);
    const bool cut = files.size() == 1 && arguments.held_out.empty() && plan.folds > 0;
    plan.measurements = read_all_measurements(files, arguments, profile,
                                              cut ? (plan.folds == 1 ? 3 : plan.folds) : 1);
    plan.held_out =
        read_all_measurements(distinct_files(arguments.held_out), arguments, profile, 1);
    return plan;
}

int run_calibrate_command(const CalibrateArguments& arguments) {
    const HostMeter meter;
    const auto profile = load_profile(arguments.common.profile, arguments.common.overrides);
    auto plan = plan_calibration(arguments, profile);
    AtomicFile output(arguments.output);
    const auto result = [&] {
        Progress progress("fitting", calibrate::count_fits(plan) * arguments.trials);
        std::uint64_t trials = 0;
        plan.options.after_trial = [&] { progress.update(++trials); };
        return calibrate::calibrate(profile, plan);
    }();
    for (const auto& reason : calibrate::rates_ruled_out(result.profile, plan.measurements)) {
        say("warning: " + reason);
    }
    output.write(to_toml(result.profile));
    output.commit();
    if (arguments.common.json) {
        print_json(calibrate::calibration_json(profile, result, meter));
    } else {
        std::cout << calibrate::calibration_text(profile, result);
    }
    return exit_status::done;
}

} // namespace

void add_calibrate_command(cli::Program& program) {
    auto& command =
        program.add_command("calibrate", "Fit a profile to a real device's measurements");
    auto& arguments = command.state<CalibrateArguments>();
    command
        .option("MEASUREMENT", arguments.measurements,
                "fio's output (see devices/profiles/measure.fio), IOzone's, a trace with "
                "completion times, or a TOML file of published figures")
        .required();
    cli::add_profile_options(command, arguments.common);
    command.option("-o,--output FILE", arguments.output, "Where to write the profile").required();
    command.option("--fit KEY", arguments.keys,
                   "Fit only these keys (default: each cost that is set and not published)");
    command.option("--hold-out MEASUREMENT", arguments.held_out, "Judge the fit by this alone");
    command.option("--folds N", arguments.folds,
                   "Cross-validate N ways; 1 (the default) holds out a third, and 0 nothing");
    command.option("--trials N", arguments.trials,
                   "Sets of values to try in each fit (default 300)");
    cli::add_trace_options(command, arguments.trace_options);
    command.on_run([&arguments] { return run_calibrate_command(arguments); });
}

} // namespace handset
