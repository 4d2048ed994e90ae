// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "harness/machine/options.hpp"

namespace handset {

struct Copy {
    std::filesystem::path source;
    std::filesystem::path destination;

    void fields(auto& visit) {
        visit.required("source", source);
        visit.required("destination", destination);
    }
};

/// What is used in place of the files that an experiment names, when it is repeated from a result.
struct StandIns {
    std::optional<std::string> scenario = {}; ///< the file's text
    std::optional<std::string> profile = {};  ///< the file's text
    std::map<std::filesystem::path, std::filesystem::path> files = {};
    std::optional<std::string> kernel_version = {}; ///< of a tree that its Image stands in for
    std::filesystem::path copy_out_folder = {};     ///< takes all that is copied out

    [[nodiscard]] std::filesystem::path locate(const std::filesystem::path& named) const {
        const auto found = files.find(named);
        return found == files.end() ? named : found->second;
    }
};

/// What was asked: one run of a scenario or of a command, as `handset run` and `exec` take it.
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
    std::vector<std::string> command = {}; ///< if there is one, it runs in place of the scenario
    std::string input = {};                ///< the command's standard input
    bool interactive = false;              ///< the command is a shell on our terminal
    std::vector<std::string> writes = {};  ///< --write: a guest's PATH=VALUE
    std::vector<std::string> metrics = {}; ///< --metric
    /// Its NAME=VALUE on each axis of --vary. The options above have these values too.
    std::vector<std::string> varied = {};
    std::string label = {}; ///< the user's name for it in tables
    StandIns stand_ins = {};

    /// The scenario's name, or the command's line.
    [[nodiscard]] std::string work() const;

    /// Every option that bears on a result, but for the seed.
    void fields(auto& visit) {
        visit.if_set("command", command);
        if (command.empty()) {
            visit("scenario", scenario);
        }
        visit("profile", profile);
        visit("with", with);
        visit("app", apps);
        visit("set", overrides);
        visit("param", scenario_overrides);
        visit("write", writes);
        visit("metric", metrics);
        visit.if_set("vary", varied);
        visit.if_set("label", label);
        visit("copy", copies_in);
        visit("copy_out", copies_out);
        machine.fields(visit);
        visit.if_set("interactive", interactive);
    }
};

/// Splits "A,B" into its names. "none" gives no name.
std::vector<std::string> split_mechanisms(const std::string& list);

inline constexpr std::size_t max_experiments = 10'000;

/// The experiment with `count` seeds in a row, starting from its own.
std::vector<Experiment> over_seeds(const Experiment& experiment, unsigned count);

/// The shell command that repeats the experiment: "handset run launch --profile ...".
std::string command_line(const Experiment& experiment);
/// The one that repeats it under gdb.
std::string gdb_command_line(const Experiment& experiment);
/// Those of its options that tell of the machine and of its files, such as "--append quiet".
std::string machine_option_line(const Experiment& experiment);

} // namespace handset
