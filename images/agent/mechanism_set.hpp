// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <map>
#include <memory>
#include <string>

#include "images/agent/mechanism.hpp"

namespace handset::agent {

/// Every mechanism that is built in, and which of them are enabled.
class MechanismSet {
public:
    explicit MechanismSet(Phone& phone) : phone_(phone) {}

    void enable(const std::string& name, const Fields& settings);
    /// Runs a step named "MECHANISM.VERB".
    void run_step(const Fields& step);

    /// Calls a hook of each enabled mechanism, in the order of their names.
    template <typename Hook, typename... Arguments>
    void tell(Hook hook, const Arguments&... arguments) {
        for (const auto& entry : enabled_) {
            (entry.second->*hook)(arguments...);
        }
    }

    [[nodiscard]] bool allow_request(const App& app, std::string_view line) const;
    [[nodiscard]] std::map<std::string, Counters> counters() const;

private:
    Mechanism& named(const std::string& name);

    Phone& phone_;
    std::map<std::string, std::unique_ptr<Mechanism>> made_;
    std::map<std::string, Mechanism*> enabled_;
};

} // namespace handset::agent
