// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "harness/machine/job.hpp"
#include "harness/machine/options.hpp"

namespace handset {

/// One run of a scenario: what `handset run` takes.
struct Experiment {
    std::string scenario = "launch";
    std::string profile = {};
    std::vector<std::string> with = {};
    std::uint64_t seed = 1;
    std::vector<std::string> apps = {};               ///< --app; empty for the scenario's own
    std::vector<std::string> overrides = {};          ///< --set: the profile's KEY=VALUE
    std::vector<std::string> scenario_overrides = {}; ///< --param: the scenario's KEY=VALUE
    MachineOptions machine = {};
    bool timeline = false; ///< also record what the cores and dies did, and when
};

struct Run {
    Json result; ///< what `handset run --json` prints
    Events events;
};

/// Checks every experiment, builds what they need, and runs as many at once as the host's cores
/// and memory allow. Returns the runs in the order given, or throws the first failure.
std::vector<Run> run_experiments(const std::vector<Experiment>& experiments);

/// The experiment with `count` seeds in a row, starting from its own.
std::vector<Experiment> over_seeds(const Experiment& experiment, unsigned count);

/// The shell command that repeats the experiment: "handset run launch --profile ...".
std::string command_line(const Experiment& experiment, const std::string& command = "run");

} // namespace handset
