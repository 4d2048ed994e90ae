// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/experiment.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

using OptionWords = std::vector<std::string>;

void add_each(OptionWords& words, const char* option, const std::vector<std::string>& values) {
    for (const auto& value : values) {
        words.insert(words.end(), {option, value});
    }
}

void add_machine_words(OptionWords& words, const Experiment& experiment) {
    const auto& machine = experiment.machine;
    add_each(words, "--package", machine.packages);
    add_each(words, "--append", machine.kernel_arguments);
    for (const auto& copy : experiment.copies_in) {
        add_each(words, "--copy", {copy.source.string() + ':' + copy.destination.string()});
    }
    if (!machine.disk.empty()) {
        add_each(words, "--disk", {machine.disk});
    }
    for (const auto cut : machine.power_cuts) {
        add_each(words, "--cut-power-at", {std::to_string(cut.count()) + "ns"});
    }
    if (machine.debug_kernel) {
        words.emplace_back("--debug-kernel");
    }
    if (machine.show_console) {
        words.emplace_back("--console");
    }
}

/// The options that run, exec and gdb have in common.
std::string option_words(const Experiment& experiment) {
    OptionWords words{"--profile", experiment.profile};
    if (!experiment.with.empty()) {
        add_each(words, "--with", {join(experiment.with, ",")});
    }
    add_each(words, "--set", experiment.overrides);
    add_each(words, "--param", experiment.scenario_overrides);
    add_each(words, "--write", experiment.writes);
    add_each(words, "--app", experiment.apps);
    add_each(words, "--metric", experiment.metrics);
    if (!experiment.machine.kernel.empty()) {
        add_each(words, "--kernel", {experiment.machine.kernel});
    }
    add_machine_words(words, experiment);
    if (experiment.seed != 1) {
        add_each(words, "--seed", {std::to_string(experiment.seed)});
    }
    return shell_line(words);
}

} // namespace

std::string Experiment::work() const {
    return command.empty() ? scenario : shell_line(command);
}

std::string machine_option_line(const Experiment& experiment) {
    OptionWords words;
    add_machine_words(words, experiment);
    return shell_line(words);
}

std::vector<std::string> split_mechanisms(const std::string& list) {
    std::vector<std::string> names;
    for (const auto& name : split(list, ',')) {
        if (name.empty()) {
            throw InputError("'" + list + "' has an empty name; the stock kernel is 'none'");
        }
        if (name != "none" && std::ranges::find(names, name) == names.end()) {
            names.push_back(name);
        }
    }
    return names;
}

std::vector<Experiment> over_seeds(const Experiment& experiment, unsigned count) {
    if (count == 0 || count > max_experiments) {
        throw InputError("the number of seeds must be from 1 to " +
                         std::to_string(max_experiments));
    }
    std::vector<Experiment> experiments(count, experiment);
    for (unsigned index = 0; index < count; ++index) {
        experiments[index].seed += index;
    }
    return experiments;
}

std::string command_line(const Experiment& experiment) {
    if (experiment.command.empty()) {
        return shell_line({"handset", "run", experiment.scenario}) + ' ' + option_words(experiment);
    }
    return "handset exec " + option_words(experiment) + " -- " + shell_line(experiment.command);
}

std::string gdb_command_line(const Experiment& experiment) {
    const auto work = experiment.command.empty()
                          ? shell_line({experiment.scenario})
                          : shell_line({"--exec", shell_line(experiment.command)});
    return "handset gdb " + work + ' ' + option_words(experiment);
}

} // namespace handset
