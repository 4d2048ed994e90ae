// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/scenario/app_choice.hpp"
#include "harness/scenario/mechanism_choice.hpp"

namespace handset::scenario {

/// Of a run's steps and turns of loops together.
inline constexpr std::size_t max_unrolled_steps = 200'000;
/// Of all the steps that the agent is given.
inline constexpr std::size_t max_step_bytes = std::size_t{64} << 20U;

/// Turns a scenario's loops and conditions into the plain steps that the agent is given.
class Unroller {
public:
    Unroller(const AppChoice& apps, const MechanismChoice& mechanisms);

    std::string unroll(const TomlValue& steps, const Scope& scope);
    /// The listed apps, and then any others that the steps so far have named.
    [[nodiscard]] const std::vector<std::string>& apps_used() const { return apps_used_; }
    /// Adds the line to those that the limit covers, and returns it.
    std::string counted(std::string line, const TomlValue& place);

private:
    void unroll_step(const TomlValue& step, const Scope& outer);
    void unroll_round(const TomlValue& step, Scope& round);
    void unroll_turn(const TomlValue& step, Scope& turn);
    [[nodiscard]] bool applies(const TomlValue& step, Scope& scope) const;
    void emit(const TomlValue& step, Scope& scope);
    void use_app(const TomlValue& name, const std::string& action);
    void count_turn(const TomlValue& step);

    const AppChoice& apps_;
    const MechanismChoice& mechanisms_;
    std::vector<std::string> apps_used_;
    std::string lines_;
    std::size_t turns_ = 0;
    std::size_t bytes_ = 0;
};

} // namespace handset::scenario
