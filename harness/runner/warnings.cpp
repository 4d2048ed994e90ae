// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/warnings.hpp"

#include <map>
#include <set>

#include "base/spelling.hpp"
#include "harness/scenario/scenario.hpp"

namespace handset {
namespace {

void warn_of_repeats(const char* option, const std::vector<std::string>& assignments,
                     std::set<std::string>& warnings) {
    std::map<std::string, std::vector<std::string>> by_key;
    for (const std::string_view assignment : assignments) {
        by_key[std::string(trim(assignment.substr(0, assignment.find('='))))].emplace_back(
            assignment);
    }
    for (const auto& [key, given] : by_key) {
        if (given.size() > 1) {
            warnings.insert(std::string(option) + " gives " + key + " more than once; the last, " +
                            quote_for_message(given.back()) + ", holds");
        }
    }
}

} // namespace

std::vector<std::string> option_warnings(const std::vector<Experiment>& experiments) {
    std::set<std::string> warnings;
    std::map<std::string, std::set<std::vector<std::string>>> mechanisms_by_parameter;
    for (const auto& experiment : experiments) {
        warn_of_repeats("--set", experiment.overrides, warnings);
        warn_of_repeats("--param", experiment.scenario_overrides, warnings);
        warn_of_repeats("--write", experiment.writes, warnings);
        for (const auto& parameter : experiment.scenario_overrides) {
            mechanisms_by_parameter[parameter].insert(experiment.with);
        }
    }
    for (const auto& [parameter, choices] : mechanisms_by_parameter) {
        const auto& given = parameter;
        if (std::ranges::all_of(choices, [&](const auto& with) { return is_idle(given, with); })) {
            warnings.insert("--param " + quote_for_message(parameter) +
                            " has no effect: no run has a mechanism on that takes it");
        }
    }
    return {warnings.begin(), warnings.end()};
}

} // namespace handset
