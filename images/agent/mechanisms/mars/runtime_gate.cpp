// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/mechanisms/mars/runtime_gate.hpp"

#include <algorithm>

namespace handset::agent {

void RuntimeGate::watch(std::vector<std::string> runtimes) {
    runtimes_ = std::move(runtimes);
    freeze_background();
}

bool RuntimeGate::is_managed_background(const App& app) const {
    if (!app.resident || !app.running() || app.service || &app == phone_.foreground()) {
        return false;
    }
    const auto program = app.definition.texts("command").at(0);
    return std::ranges::count(runtimes_, program.substr(program.rfind('/') + 1)) > 0;
}

void RuntimeGate::freeze_background() {
    working_.erase(phone_.foreground());
    for (const auto* app : phone_.apps()) {
        if (is_managed_background(*app) && !working_.contains(app) && frozen_.insert(app).second) {
            write_file(app->cgroup + "/cgroup.freeze", "1");
        }
    }
}

void RuntimeGate::thaw(const App& app) {
    if (frozen_.erase(&app) > 0) {
        write_file(app.cgroup + "/cgroup.freeze", "0");
    }
}

bool RuntimeGate::allows_request(const App& app, std::string_view line) {
    if (!is_managed_background(app)) {
        return true;
    }
    if (line == "gc") {
        owed_a_collection_.insert(&app);
        ++collections_held_;
        return false;
    }
    working_.insert(&app);
    thaw(app);
    return true;
}

void RuntimeGate::run_held_collection(const App& app) {
    if (owed_a_collection_.erase(&app) > 0) {
        phone_.request(app, "gc");
    }
}

void RuntimeGate::forget(const App& app) {
    thaw(app);
    working_.erase(&app);
    owed_a_collection_.erase(&app);
}

} // namespace handset::agent
