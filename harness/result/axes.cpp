// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/axes.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/spelling.hpp"

namespace handset {
namespace {

/// The option's list, and what the value is within it.
std::pair<std::vector<std::string>&, std::string> place_on(Experiment& experiment,
                                                           const std::string& assignment) {
    const auto name = assignment.substr(0, assignment.find('='));
    if (name == "append") {
        return {experiment.machine.kernel_arguments, assignment.substr(name.size() + 1)};
    }
    const auto table = name.substr(0, name.find('.') + 1);
    const bool of_profile =
        table == "cpu." || table == "memory." || table == "storage." || table == "system.";
    return {name.starts_with('/') ? experiment.writes
            : of_profile          ? experiment.overrides
                                  : experiment.scenario_overrides,
            assignment};
}

std::vector<std::string> values_along(std::string_view list) {
    std::vector<std::string> values(1);
    int depth = 0;
    for (const char letter : list) {
        depth += letter == '[' ? 1 : letter == ']' ? -1 : 0;
        if (letter == ',' && depth == 0) {
            values.emplace_back();
        } else {
            values.back() += letter;
        }
    }
    return values;
}

} // namespace

void set_on_axis(Experiment& experiment, const std::string& name, const std::string& value) {
    const auto& assignment = experiment.varied.emplace_back(name + '=' + value);
    if (auto [list, entry] = place_on(experiment, assignment); !entry.empty()) {
        list.push_back(entry);
    }
}

std::vector<Experiment> crossed(const std::vector<Experiment>& experiments,
                                const std::string& axis) {
    const auto equals = axis.find('=');
    const std::string name(trim(axis.substr(0, equals)));
    const auto values = values_along(axis.substr(equals + 1));
    if (equals == std::string::npos || name.empty() || values.size() < 2) {
        throw InputError("--vary: " + quote_for_message(axis) + " is not NAME=A,B");
    }
    if (experiments.size() * values.size() > max_experiments) {
        throw InputError("--vary: makes more than " + std::to_string(max_experiments) + " runs");
    }
    std::vector<Experiment> all;
    for (const auto& experiment : experiments) {
        for (const auto& value : values) {
            set_on_axis(all.emplace_back(experiment), name, std::string(trim(value)));
        }
    }
    return all;
}

Experiment off_axes(Experiment experiment) {
    for (const auto& assignment : std::exchange(experiment.varied, {})) {
        if (assignment.find('=') != std::string::npos) {
            auto [list, entry] = place_on(experiment, assignment);
            std::erase(list, entry);
        }
    }
    return experiment;
}

} // namespace handset
