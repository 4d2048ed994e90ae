// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <set>

#include "images/agent/mechanism.hpp"

namespace handset::agent {

/// No garbage collection in the background (MARS, section 3.2). A collection that the activity
/// manager would ask for waits until the app is in the foreground. Those that a runtime starts from
/// its own timers, as V8 does, are stopped by freezing the app's cgroup.
class RuntimeGate {
public:
    explicit RuntimeGate(Phone& phone) : phone_(phone) {}

    /// Names the programs whose apps are held back.
    void watch(std::vector<std::string> runtimes);
    void freeze_background();
    void thaw(const App& app);
    bool allows_request(const App& app, std::string_view line);
    void run_held_collection(const App& app);
    void forget(const App& app);

    [[nodiscard]] std::int64_t collections_held() const { return collections_held_; }

private:
    [[nodiscard]] bool is_managed_background(const App& app) const;

    Phone& phone_;
    std::vector<std::string> runtimes_;
    std::set<const App*> frozen_;
    std::set<const App*> working_; ///< given a request since it left the foreground
    std::set<const App*> owed_a_collection_;
    std::int64_t collections_held_ = 0;
};

} // namespace handset::agent
