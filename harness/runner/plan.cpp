// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/plan.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <set>

#include "base/spelling.hpp"
#include "base/toml_file.hpp"
#include "devices/memory/config.hpp"
#include "harness/machine/end_of_work.hpp"
#include "harness/machine/power_cycles.hpp"
#include "harness/result/metrics.hpp"
#include "harness/result/summary.hpp"
#include "harness/runner/copies.hpp"
#include "harness/runner/identity.hpp"
#include "harness/runner/warnings.hpp"
#include "harness/scenario/scenario.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/status.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

constexpr std::uint64_t qemu_overhead_bytes = 400 << 20;

Profile plan_profile(Plan& plan, const std::vector<std::string>& overrides) {
    const auto& name = plan.experiment.profile;
    const auto& held = plan.experiment.stand_ins.profile;
    auto profile = held ? read_profile(parse_toml(*held, name), name) : read_profile(name);
    const bool is_users = held || std::ranges::count(builtin_profile_names(), name) == 0;
    plan.provenance.profile = {digest({profile.settings.serialize()}),
                               is_users ? to_toml(profile) : ""};
    return overridden(std::move(profile), overrides);
}

step::Hold holding(const std::string& assignment) {
    const auto equals = assignment.find('=');
    if (!assignment.starts_with('/') || equals == std::string::npos) {
        throw InputError("--write: " + quote_for_message(assignment) + " is not /PATH=VALUE");
    }
    return {{assignment.substr(0, equals), {assignment.substr(equals + 1)}}};
}

void begin_job(Plan& plan, std::vector<std::string> overrides) {
    const auto& experiment = plan.experiment;
    const auto& stand_ins = experiment.stand_ins;
    overrides.insert(overrides.end(), experiment.overrides.begin(), experiment.overrides.end());
    plan.machine = {plan_profile(plan, overrides), experiment.seed, experiment.machine,
                    experiment.timeline, experiment.interactive};
    auto& options = plan.machine.options;
    options.kernel = stand_ins.locate(options.kernel);
    options.disk = stand_ins.locate(options.disk);
    plan.machine.profile.require_bootable();
    check_options(options);
    plan.job.stages.push_back({boot_stage(plan.machine.profile), true});
    std::string preparing;
    for (const auto& copy : experiment.copies_in) {
        const auto steps = copy_in_steps(copy, stand_ins.locate(copy.source));
        plan.provenance.inputs.push_back({"copy", copy.source, digest({steps})});
        preparing += steps;
    }
    for (const auto& assignment : experiment.writes) {
        preparing += encode(holding(assignment));
    }
    if (experiment.command.empty() && wants_output(experiment)) {
        preparing += encode(step::KeepOutput{});
    }
    if (!preparing.empty()) {
        plan.job.stages.push_back({std::move(preparing)});
    }
}

void plan_scenario(Plan& plan) {
    const auto& experiment = plan.experiment;
    const Scenario scenario({experiment.scenario, experiment.apps, experiment.with,
                             experiment.scenario_overrides, experiment.seed,
                             experiment.stand_ins.scenario});
    const auto text = scenario.text();
    plan.provenance.scenario = {digest({text}), scenario.is_builtin() ? "" : text};
    begin_job(plan, scenario.profile_overrides());
    plan.job.packages = scenario.packages();
    for (auto& steps : scenario.stages(plan.machine.profile)) {
        const bool worth_saving = !steps.empty();
        plan.job.stages.push_back({std::move(steps), worth_saving});
    }
    plan.job.stages.back().snapshot = false;
}

step::Shell shell_on_our_terminal() {
    winsize size{};
    const bool known = ioctl(STDIN_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0;
    return known ? step::Shell{size.ws_row, size.ws_col} : step::Shell{};
}

void plan_command(Plan& plan) {
    const auto& experiment = plan.experiment;
    begin_job(plan, {});
    const auto command = experiment.interactive
                             ? encode(shell_on_our_terminal())
                             : encode(step::Exec{{experiment.command}}, experiment.input);
    plan.job.stages.push_back(
        {mechanism_steps(experiment.with, experiment.scenario_overrides, plan.machine.profile) +
         measured(command)});
}

Plan unbuilt_plan(const Experiment& experiment) {
    Plan plan;
    plan.experiment = experiment;
    experiment.command.empty() ? plan_scenario(plan) : plan_command(plan);
    plan.job.stages.back().steps +=
        closing_steps(experiment.machine) + copy_out_steps(experiment.copies_out);
    return plan;
}

std::vector<Plan> unbuilt_plans(const std::vector<Experiment>& experiments) {
    if (experiments.size() > max_experiments) {
        throw InputError("that is " + std::to_string(experiments.size()) + " runs; the limit is " +
                         std::to_string(max_experiments));
    }
    std::vector<Plan> plans;
    std::ranges::transform(experiments, std::back_inserter(plans), unbuilt_plan);
    // A study plans again for each batch of seeds.
    static std::set<std::string> told;
    for (const auto& warning : option_warnings(experiments)) {
        if (told.insert(warning).second) {
            say("warning: " + warning);
        }
    }
    return plans;
}

std::vector<Copy> copies_to_receive(const Experiment& experiment) {
    auto copies = experiment.copies_out;
    const auto& folder = experiment.stand_ins.copy_out_folder;
    for (std::size_t index = 0; !folder.empty() && index < copies.size(); ++index) {
        copies[index].destination = folder / ("copy-" + std::to_string(index));
    }
    return copies;
}

JobOutcome run_planned_job(const Plan& plan, const JobWatcher& watcher) {
    CopyReceiver copies(copies_to_receive(plan.experiment));
    const auto take_event = [&](const Event& event) {
        return copies.take(event) || (watcher.take_event && watcher.take_event(event));
    };
    try {
        auto outcome =
            run_power_cycles(plan.machine, plan.artefacts, plan.job, {take_event, watcher.stop});
        copies.finish();
        return outcome;
    } catch (const Failure& failure) {
        if (failure.status() != exit_status::panicked || plan.experiment.interactive) {
            throw;
        }
        throw Failure(failure.status(), std::string(failure.what()) + "\nTo repeat it under gdb: " +
                                            gdb_command_line(plan.experiment));
    }
}

} // namespace

void check_experiments(const std::vector<Experiment>& experiments) {
    unbuilt_plans(experiments);
}

std::vector<Plan> plan_experiments(const std::vector<Experiment>& experiments) {
    auto plans = unbuilt_plans(experiments);
    ArtefactBuilder builder;
    Identifier identifier;
    for (auto& plan : plans) {
        plan.artefacts = builder.build(plan.machine, plan.job.packages);
        if (const auto& version = plan.experiment.stand_ins.kernel_version) {
            plan.artefacts.versions["kernel"] = *version;
        }
        identifier.complete_provenance(plan);
    }
    return plans;
}

Run carry_out(const Plan& plan, const JobWatcher& watcher) {
    const HostMeter meter;
    auto job = run_planned_job(plan, watcher);
    auto result = plan.blank_result();
    result.outcome = summarize_run(job.events, plan.machine.profile.settings);
    result.outcome.metrics = find_metrics(plan.experiment, result.outcome, job.events);
    const auto& options = plan.machine.options;
    if (!options.power_cuts.empty() && !result.outcome.power_cuts) {
        result.outcome.power_cuts.emplace();
    }
    result.host = {.use = meter.use(job.usage),
                   .restored_stages = job.restored_stages,
                   .no_snapshots = options.no_snapshots,
                   .timeout = options.timeout};
    if (const auto seconds = (job.usage.cpu_time - job.cpu_before_measuring).count(); seconds > 0) {
        result.host.instructions_per_second = static_cast<std::uint64_t>(
            static_cast<double>(result.outcome.instructions.value_or(0)) / seconds);
    }
    return {std::move(result), std::move(job.events)};
}

std::uint64_t memory_bound_bytes(const Plan& plan) {
    return memory::Config::from(plan.machine.profile.settings).total_bytes() + qemu_overhead_bytes;
}

} // namespace handset
