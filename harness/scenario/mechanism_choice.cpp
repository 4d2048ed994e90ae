// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/scenario/mechanism_choice.hpp"

#include <algorithm>

#include "base/spelling.hpp"
#include "harness/scenario/agent_steps.hpp"
#include "harness/scenario/scenario.hpp"

namespace handset {
namespace scenario {
namespace {

constexpr std::uint64_t most_learning_runs = 1000;

std::vector<std::string> listed_in(const TomlValue& table, std::string_view name) {
    const auto* list = table.find(name);
    return list == nullptr ? std::vector<std::string>() : list->texts();
}

bool has_setting(const TomlValue& mechanism, const std::string& name) {
    return name == "learning_runs" || member_table(mechanism, "settings").find(name) != nullptr;
}

void put_setting(TomlValue& mechanism, const TomlValue& setting) {
    auto settings = member_table(mechanism, "settings");
    put_member(settings, setting);
    put_member(mechanism, setting.name == "learning_runs" ? setting : settings);
}

} // namespace

MechanismChoice::MechanismChoice(const std::vector<std::string>& with) : known_(read_mechanisms()) {
    for (const auto& name : with) {
        if (name != "none" && !known_.contains(name)) {
            throw InputError("--with: there is no mechanism " + quote_for_message(name) +
                             did_you_mean(name, names_in(known_)));
        }
    }
    for (const auto& entry : known_) {
        if (std::ranges::count(with, entry.first) > 0) {
            chosen_.push_back(entry.first);
        }
    }
    for (const auto& name : chosen_) {
        for (const auto& other : listed_in(known_.at(name), "excludes")) {
            if (other != name && std::ranges::count(chosen_, other) > 0) {
                throw InputError("--with: " + name + " and " + other + " cannot be used together");
            }
        }
    }
}

MechanismChoice::Use MechanismChoice::apply_parameter(const std::string& parameter) {
    const auto end = parameter.find_first_of(".=");
    const auto found = known_.find(trim(std::string_view(parameter).substr(0, end)));
    if (end == std::string::npos || parameter[end] != '.' || found == known_.end()) {
        return Use::not_a_mechanisms;
    }
    TomlValue given;
    given.assign(parameter.substr(end + 1), "--param");
    const auto settings = member_table(found->second, "settings");
    std::vector<std::string_view> names = {"learning_runs"};
    for (const auto& setting : settings.table()) {
        names.emplace_back(setting.name);
    }
    given.allow_only(names);
    const auto& setting = given.children.front();
    given_.insert(found->first + '.' + setting.name);
    auto use = Use::idle;
    for (const auto& name : chosen_) {
        const bool inherits = name.starts_with(found->first + '-') &&
                              has_setting(known_.at(name), setting.name) &&
                              !given_.contains(name + '.' + setting.name);
        if (name == found->first || inherits) {
            put_setting(known_.at(name), setting);
            use = Use::applied;
        }
    }
    return use;
}

bool MechanismChoice::includes(const TomlValue& name) const {
    if (name.kind == TomlValue::Kind::array) {
        return std::ranges::count_if(name.children, [&](auto& one) { return includes(one); }) > 0;
    }
    if (!known_.contains(name.text())) {
        name.fail("there is no mechanism " + quote_for_message(name.text()) +
                  did_you_mean(name.text(), names_in(known_)));
    }
    return std::ranges::count(chosen_, name.text()) > 0;
}

void MechanismChoice::check_own_step(const TomlValue& action) const {
    const auto agent = action.text().substr(0, action.text().find('.'));
    std::vector<std::string_view> agents;
    for (const auto& entry : known_) {
        agents.emplace_back(entry.second.at("agent").text());
    }
    if (std::ranges::count(agents, agent) == 0) {
        action.fail("there is no mechanism " + quote_for_message(agent) +
                    did_you_mean(agent, agents));
    }
}

std::uint64_t MechanismChoice::learning_runs() const {
    std::uint64_t most = 0;
    for (const auto& name : chosen_) {
        if (const auto* runs = known_.at(name).find("learning_runs")) {
            if (runs->count() > most_learning_runs) {
                runs->fail("is over the limit of " + std::to_string(most_learning_runs));
            }
            most = std::max(most, runs->count());
        }
    }
    return most;
}

std::string MechanismChoice::steps(const Profile& profile) const {
    std::string lines;
    for (const auto& name : chosen_) {
        const auto& mechanism = known_.at(name);
        for (const auto& key : listed_in(mechanism, "requires")) {
            if (!profile.settings.has(key)) {
                throw InputError("--with " + name + " needs a profile with " + key + ", which " +
                                 profile.name + " lacks");
            }
        }
        lines += encode(step::Enable{mechanism.at("agent").text(),
                                     open_table(member_table(mechanism, "settings"))});
    }
    return lines;
}

} // namespace scenario

bool is_idle(const std::string& parameter, const std::vector<std::string>& with) {
    using scenario::MechanismChoice;
    return MechanismChoice(with).apply_parameter(parameter) == MechanismChoice::Use::idle;
}

std::string mechanism_steps(const std::vector<std::string>& with,
                            const std::vector<std::string>& parameters, const Profile& profile) {
    scenario::MechanismChoice choice(with);
    for (const auto& parameter : parameters) {
        if (choice.apply_parameter(parameter) == scenario::MechanismChoice::Use::not_a_mechanisms) {
            throw InputError("--param: " + quote_for_message(parameter) +
                             " is not of the form MECHANISM.NAME=VALUE");
        }
    }
    return choice.steps(profile);
}

} // namespace handset
