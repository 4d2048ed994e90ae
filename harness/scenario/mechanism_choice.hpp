// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "devices/profiles/profile.hpp"
#include "harness/scenario/catalogue.hpp"

namespace handset::scenario {

/// The mechanisms of one run, with their settings.
class MechanismChoice {
public:
    /// Throws InputError for an unknown name, and for two that exclude each other.
    explicit MechanismChoice(const std::vector<std::string>& with);

    enum class Use : std::uint8_t { not_a_mechanisms, idle, applied };

    /// Applies "MECHANISM.NAME=VALUE" to that mechanism, and to each of its parts that has such a
    /// setting: "mars-extents" is a part of "mars". What is given to a part by its own name holds.
    Use apply_parameter(const std::string& parameter);

    /// Whether the mechanism that a step names is one of the chosen.
    [[nodiscard]] bool includes(const TomlValue& name) const;
    /// Refuses a step "AGENT.VERB" of a mechanism that the agent does not have.
    void check_own_step(const TomlValue& action) const;
    [[nodiscard]] std::uint64_t learning_runs() const;
    /// The steps that turn them on. Throws InputError if the phone lacks what one needs.
    [[nodiscard]] std::string steps(const Profile& profile) const;

private:
    Catalogue known_;
    std::set<std::string> given_;     ///< each "MECHANISM.NAME" that was set by that name
    std::vector<std::string> chosen_; ///< sorted, so that the order of --with does not count
};

} // namespace handset::scenario
