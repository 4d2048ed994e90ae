// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "harness/papers/paper.hpp"

namespace handset::reproduce::asap {

inline constexpr std::array phones{"pixel4", "pixel3a"};
/// The paper gives its accuracy, utilisation, overhead and core policies for this one alone.
inline constexpr const char* main_phone = phones[0];
inline constexpr std::array core_policies{"big-1", "big-4", "little-1", "little-4"};

/// All the runs of the reproduction, which share snapshots and cores.
///
/// On each phone there are the trials "none" and "asap", over several seeds, and "asap-file",
/// "asap-anon", "states" and "sequential read". The main phone also has "audit", and one trial
/// for each core policy.
class Runs {
public:
    explicit Runs(const Request& request);

    /// One for each seed.
    [[nodiscard]] const std::vector<Run>& all(const std::string& phone,
                                              const std::string& trial) const;
    /// That of the first seed.
    [[nodiscard]] const Run& first(const std::string& phone, const std::string& trial) const;
    [[nodiscard]] std::string command(const std::string& phone, const std::string& trial) const;

private:
    struct Trial {
        std::vector<Experiment> experiments;
        std::vector<Run> runs = {};
    };

    void plan(const Request& request, const std::string& phone);
    void run_wave(const Request& request, bool leading);
    void check_states() const;

    std::map<std::pair<std::string, std::string>, Trial> trials_;
};

} // namespace handset::reproduce::asap
