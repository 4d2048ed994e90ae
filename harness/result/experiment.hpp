// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "harness/machine/job.hpp"
#include "harness/machine/options.hpp"

namespace handset {

struct Copy {
    std::filesystem::path source;
    std::filesystem::path destination;
};

/// One run of a scenario or of a command: what `handset run` and `handset exec` take.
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
    std::vector<Copy> copies_in = {};
    std::vector<Copy> copies_out = {};
    /// If there is one, it runs in place of the scenario, and the result also has its "status",
    /// "stdout" and "stderr".
    std::vector<std::string> command = {};
    std::string input = {};   ///< the command's standard input
    bool interactive = false; ///< the command is a shell on our terminal
};

struct Run {
    Json result; ///< what `handset run --json` prints
    Events events;
};

/// Checks every experiment, builds what they need, and runs as many at once as the host's cores
/// and memory allow. Returns the runs in the order given, or throws the first failure.
std::vector<Run> run_experiments(const std::vector<Experiment>& experiments);

/// Splits "A,B" into its names. "none" gives no name.
std::vector<std::string> split_mechanisms(const std::string& list);

inline constexpr std::size_t max_experiments = 10'000;

/// The experiment with `count` seeds in a row, starting from its own.
std::vector<Experiment> over_seeds(const Experiment& experiment, unsigned count);

/// The shell command that repeats the experiment: "handset run launch --profile ...".
std::string command_line(const Experiment& experiment);
/// The one that repeats it under gdb.
std::string gdb_command_line(const Experiment& experiment);

} // namespace handset
