// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/mechanism_set.hpp"

#include <algorithm>

#include "images/agent-mechanisms.hpp"

namespace handset::agent {

#define DECLARE_MAKER(name) std::unique_ptr<Mechanism> make_##name(Phone& phone);
HANDSET_AGENT_MECHANISMS(DECLARE_MAKER)

Mechanism& MechanismSet::named(const std::string& name) {
#define LIST_MAKER(name) {#name, make_##name},
    const std::map<std::string, std::unique_ptr<Mechanism> (*)(Phone&)> makers = {
        HANDSET_AGENT_MECHANISMS(LIST_MAKER)};
    auto identifier = name;
    std::replace(identifier.begin(), identifier.end(), '-', '_');
    if (!makers.contains(identifier)) {
        throw BadStep("the agent has no mechanism '" + name + "'");
    }
    auto& mechanism = made_[identifier];
    if (!mechanism) {
        mechanism = makers.at(identifier)(phone_);
    }
    return *mechanism;
}

void MechanismSet::enable(const std::string& name, const Fields& settings) {
    auto& mechanism = named(name);
    mechanism.enable(settings);
    enabled_[name] = &mechanism;
}

void MechanismSet::run_step(const Fields& step) {
    const auto name = step.text("do");
    const auto dot = name.find('.');
    named(name.substr(0, dot)).run_step(name.substr(dot + 1), step);
}

bool MechanismSet::allow_request(const App& app, std::string_view line) const {
    return std::all_of(enabled_.begin(), enabled_.end(),
                       [&](const auto& entry) { return entry.second->allows_request(app, line); });
}

std::map<std::string, Counters> MechanismSet::counters() const {
    std::map<std::string, Counters> all;
    for (const auto& [name, mechanism] : enabled_) {
        all[name] = mechanism->counters();
    }
    return all;
}

} // namespace handset::agent
