// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/plan.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include "harness/machine/end_of_work.hpp"
#include "harness/machine/power_cycles.hpp"
#include "harness/result/summary.hpp"
#include "harness/runner/copies.hpp"
#include "harness/scenario/scenario.hpp"
#include "harness/support/status.hpp"

namespace handset {
namespace {

void begin_job(Plan& plan, std::vector<std::string> overrides) {
    const auto& experiment = plan.experiment;
    overrides.insert(overrides.end(), experiment.overrides.begin(), experiment.overrides.end());
    plan.machine = {load_profile(experiment.profile, overrides), experiment.seed,
                    experiment.machine, experiment.timeline, experiment.interactive};
    plan.machine.profile.require_bootable();
    check_options(experiment.machine);
    plan.job.stages.push_back({boot_stage(plan.machine.profile), true});
    if (!experiment.copies_in.empty()) {
        plan.job.stages.push_back({copy_in_steps(experiment.copies_in)});
    }
}

void plan_scenario(Plan& plan) {
    const auto& experiment = plan.experiment;
    const Scenario scenario({experiment.scenario, experiment.apps, experiment.with,
                             experiment.scenario_overrides, experiment.seed});
    begin_job(plan, scenario.profile_overrides());
    plan.job.packages = scenario.packages();
    for (auto& steps : scenario.stages(plan.machine.profile)) {
        const bool worth_saving = !steps.empty();
        plan.job.stages.push_back({std::move(steps), worth_saving});
    }
    plan.job.stages.back().snapshot = false;
}

Message shell_step() {
    Message step{{{"do", "shell"}}};
    if (winsize size{}; ioctl(STDIN_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0) {
        step.fields["rows"] = size.ws_row;
        step.fields["columns"] = size.ws_col;
    }
    return step;
}

void plan_command(Plan& plan) {
    const auto& experiment = plan.experiment;
    begin_job(plan, {});
    Message command{{{"do", "exec"}, {"command", experiment.command}}, experiment.input};
    if (experiment.interactive) {
        command = shell_step();
    }
    plan.job.stages.push_back(
        {mechanism_steps(experiment.with, experiment.scenario_overrides, plan.machine.profile) +
         encode({{{{"do", "mark"}, {"label", "measure begin"}}},
                 command,
                 {{{"do", "mark"}, {"label", "measure end"}}}})});
}

void add_command_outcome(Json& result, const Events& events) {
    std::map<std::string, std::string> streams;
    for (const auto& event : events) {
        if (event.is_event("output")) {
            streams[event.fields.at("stream")] += event.payload;
        } else if (event.is_event("exit")) {
            result["status"] = event.fields.at("status");
        }
    }
    result["stdout"] = streams["stdout"];
    result["stderr"] = streams["stderr"];
    for (const auto* of_scenarios : {"latency_ms", "apps", "samples", "records"}) {
        result.erase(of_scenarios);
    }
}

JobOutcome run_planned_job(const Plan& plan, const JobWatcher& watcher) {
    CopyReceiver copies(plan.experiment.copies_out);
    const auto take_event = [&](const Message& event) {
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

std::vector<Plan> plan_experiments(const std::vector<Experiment>& experiments) {
    if (experiments.size() > max_experiments) {
        throw InputError("that is " + std::to_string(experiments.size()) + " runs; the limit is " +
                         std::to_string(max_experiments));
    }
    std::vector<Plan> plans;
    for (const auto& experiment : experiments) {
        auto& plan = plans.emplace_back();
        plan.experiment = experiment;
        experiment.command.empty() ? plan_scenario(plan) : plan_command(plan);
        plan.job.stages.back().steps +=
            closing_steps(experiment.machine) + copy_out_steps(experiment.copies_out);
    }
    ArtefactBuilder builder;
    for (auto& plan : plans) {
        plan.artefacts = builder.build(plan.machine, plan.job.packages);
    }
    return plans;
}

Json describe(const Plan& plan) {
    const auto& experiment = plan.experiment;
    Json fields{{"schema", result_schema}};
    if (experiment.command.empty()) {
        fields["scenario"] = experiment.scenario;
    } else {
        fields["command"] = experiment.command;
    }
    fields["profile"] = experiment.profile;
    fields["with"] = experiment.with;
    fields["seed"] = experiment.seed;
    if (!experiment.overrides.empty()) {
        fields["set"] = experiment.overrides;
    }
    if (!experiment.scenario_overrides.empty()) {
        fields["param"] = experiment.scenario_overrides;
    }
    if (!experiment.machine.kernel.empty()) {
        fields["kernel"] = experiment.machine.kernel.string();
    }
    fields["versions"] = plan.artefacts.versions;
    return fields;
}

Run carry_out(const Plan& plan, const JobWatcher& watcher) {
    const HostMeter meter;
    auto outcome = run_planned_job(plan, watcher);
    auto result = describe(plan);
    result.update(summarize_run(outcome.events, plan.machine.profile.settings));
    if (!plan.experiment.command.empty()) {
        add_command_outcome(result, outcome.events);
    }
    if (!plan.machine.options.power_cuts.empty()) {
        result["power_cuts"] = describe_power_cuts(outcome.events);
    }
    result["host"] = meter.json(outcome.usage);
    result["host"]["restored_stages"] = outcome.restored_stages;
    return {std::move(result), std::move(outcome.events)};
}

} // namespace handset
