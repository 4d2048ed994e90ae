// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/scenario/scenario.hpp"

#include <algorithm>

#include "harness/scenario/agent_steps.hpp"
#include "harness/scenario/unroller.hpp"
#include "images/protocol/events.hpp"

namespace handset {
namespace {

using namespace scenario;

/// The scenario's parameters with the user's overrides, less those that belong to a mechanism.
TomlValue resolve_parameters(const TomlValue& file, const std::vector<std::string>& overrides,
                             MechanismChoice& mechanisms) {
    auto parameters = member_table(file, "parameters");
    auto declaring = read_builtin_apps();
    for (const auto own = member_table(file, "app"); const auto& app : own.table()) {
        declaring["app." + app.name] = app;
    }
    declaring[""] = file;
    std::vector<std::string_view> known = {"explain"};
    for (const auto& entry : declaring) {
        if (const auto* declared = entry.second.find("parameters")) {
            for (const auto& parameter : declared->table()) {
                known.emplace_back(parameter.name);
            }
        }
    }
    for (const auto& assignment : overrides) {
        if (mechanisms.apply_parameter(assignment) == MechanismChoice::Use::not_a_mechanisms) {
            parameters.assign(assignment, "--param");
        }
    }
    parameters.allow_only(known);
    return parameters;
}

Scope parameter_scope(const TomlValue& parameters, std::uint64_t seed, const Settings* profile) {
    Scope scope(seed, profile);
    scope.define_all(parameters);
    return scope;
}

void flatten_overrides(const TomlValue& table, const std::string& prefix,
                       std::vector<std::string>& overrides) {
    for (const auto& member : table.table()) {
        if (member.kind == TomlValue::Kind::table) {
            flatten_overrides(member, prefix + member.name + ".", overrides);
        } else if (find_profile_key(prefix + member.name) == nullptr) {
            member.fail("a profile has no such key");
        } else {
            overrides.push_back(prefix + member.name + "=" + member.written);
        }
    }
}

} // namespace

struct Scenario::Parts {
    explicit Parts(const Workload& workload)
        : is_builtin(!workload.text &&
                     std::ranges::count(builtin_scenario_names(), workload.scenario) > 0),
          file(read_scenario(workload.scenario, workload.text)), mechanisms(workload.with),
          parameters(resolve_parameters(file, workload.parameters, mechanisms)),
          seed(workload.seed), before_profile(parameter_scope(parameters, seed, nullptr)),
          apps(file, workload.apps, before_profile) {
        static_cast<void>(file.at("measure"));
        if (const auto* given = file.find("description")) {
            description = given->text();
        }
        flatten_overrides(before_profile.expand(member_table(file, "profile")), "", overrides);
    }

    bool is_builtin;
    TomlValue file;
    MechanismChoice mechanisms;
    TomlValue parameters;
    std::uint64_t seed;
    Scope before_profile;
    AppChoice apps;
    std::string description;
    std::vector<std::string> overrides;
};

Scenario::Scenario(const Workload& workload) : parts_(std::make_shared<Parts>(workload)) {}

const std::string& Scenario::description() const {
    return parts_->description;
}

bool Scenario::is_builtin() const {
    return parts_->is_builtin;
}

std::string Scenario::text() const {
    return "version = " + std::to_string(scenario_format_version) + '\n' + plain_toml(parts_->file);
}

std::vector<std::string> Scenario::listed_apps() const {
    return parts_->apps.list().texts();
}

std::vector<std::string> Scenario::profile_overrides() const {
    return parts_->overrides;
}

std::vector<std::string> Scenario::packages() const {
    auto packages = parts_->apps.packages();
    if (const auto* own = parts_->file.find("packages")) {
        const auto names = own->texts();
        packages.insert(packages.end(), names.begin(), names.end());
    }
    return packages;
}

std::vector<std::string> Scenario::stages(const Profile& profile) const {
    auto scope = parameter_scope(parts_->parameters, parts_->seed, &profile.settings);
    scope.define("apps", parts_->apps.list());
    Unroller unroller(parts_->apps, parts_->mechanisms);
    const auto phase = [&](const char* name, const Scope& within) {
        const auto* steps = parts_->file.find(name);
        return steps == nullptr ? std::string() : unroller.unroll(*steps, within);
    };

    const auto prepare = phase("prepare", scope);
    auto setup = phase("setup", scope);
    for (std::uint64_t run = 0; run < parts_->mechanisms.learning_runs(); ++run) {
        Scope learning(scope, std::to_string(run));
        learning.define("round", number_value(static_cast<double>(run)));
        setup += phase("learn", learning);
    }
    const auto measure = phase("measure", scope);

    std::vector<std::string> stages(1);
    if (const auto* explain = parts_->parameters.find("explain"); !explain || explain->boolean()) {
        stages.back() += encode(step::Explain{});
    }
    for (const auto& name : unroller.apps_used()) {
        stages.back() += unroller.counted(parts_->apps.declaration(name, scope), parts_->file);
    }
    // A stage ends only where there is work whose result is worth keeping.
    const auto add_phase = [&stages](const std::string& steps) {
        if (!steps.empty()) {
            stages.back() += steps;
            stages.emplace_back();
        }
    };
    add_phase(prepare);
    stages.back() += parts_->mechanisms.steps(profile);
    add_phase(setup);
    stages.back() += measured(measure);
    return stages;
}

std::string boot_stage(const Profile& profile) {
    return encode(step::Boot{profile.text("system.data_filesystem")});
}

std::string measured(const std::string& steps) {
    return encode(step::Mark{event::measure_begins}) + steps +
           encode(step::Mark{event::measure_ends});
}

} // namespace handset
