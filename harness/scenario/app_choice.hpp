// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <set>
#include <string>
#include <vector>

#include "harness/scenario/catalogue.hpp"
#include "harness/scenario/values.hpp"

namespace handset::scenario {

/// The apps that one run may use: the built-in ones, the scenario's own, and the user's commands.
class AppChoice {
public:
    /// `given` is --app, which replaces the scenario's list unless it is empty.
    AppChoice(const TomlValue& scenario, const std::vector<std::string>& given, Scope& parameters);

    /// The value of {{apps}}.
    [[nodiscard]] const TomlValue& list() const { return list_; }
    /// Refuses a name that is not an app's.
    void check(const TomlValue& name) const;
    [[nodiscard]] bool is_resident(const std::string& name) const;
    [[nodiscard]] std::vector<std::string> packages() const;
    /// The step that tells the agent of an app.
    [[nodiscard]] std::string declaration(const std::string& name, const Scope& parameters) const;

private:
    void add_own(const TomlValue& app, const Catalogue& builtin);
    void add_command(const std::string& line);

    Catalogue apps_;
    Catalogue own_parameters_;
    std::set<std::string> commands_;
    TomlValue list_;
};

} // namespace handset::scenario
