// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "images/agent/app.hpp"
#include "images/agent/errors.hpp"
#include "images/agent/fields.hpp"
#include "images/agent/files.hpp"

namespace handset::agent {

/// What a mechanism may ask of the activity manager.
class Phone {
public:
    virtual ~Phone() = default;

    /// Every app of the scenario, running or not.
    [[nodiscard]] virtual std::vector<const App*> apps() const = 0;
    /// Throws BadStep if there is no such app.
    [[nodiscard]] virtual const App& app(std::string_view name) const = 0;
    /// Null on the home screen.
    [[nodiscard]] virtual const App* foreground() const = 0;

    /// Sends a line to a resident and returns what follows its "ok". Throws FailedCheck on "bad".
    virtual std::string request(const App& app, std::string_view line) = 0;
    /// Lets virtual time pass.
    virtual void sleep(std::chrono::nanoseconds time) = 0;
    /// Keeps the low-memory killer off, whatever the scenario asks.
    virtual void forbid_low_memory_killer() = 0;
    /// Adds an entry to the result's list records.NAME.
    virtual void record(std::string_view name, const Fields& entry) = 0;
};

/// The activity manager's side of a kernel mechanism. Every hook is optional, and only an enabled
/// mechanism's are called. The order for a launch, with the timed part in brackets, is
///
///     prepare [foreground_changed launch_begins before_exec app_started ...] launch_ends settle
///
/// and for a switch to a running resident
///
///     prepare [foreground_changed switch_begins ...] switch_ends settle
///
/// The folder images/agent/mechanisms/NAME defines `make_NAME(Phone&)` in this namespace, and its
/// meson.build adds NAME (with '_' for '-') to agent_mechanisms.
class Mechanism {
public:
    virtual ~Mechanism() = default;

    /// Called once for each `--with` name of this mechanism, with its settings. Apps may be
    /// running.
    virtual void enable(const Fields& settings) = 0;

    /// Before a cold launch drops the caches, and before the clock starts.
    virtual void prepare(const App& /*app*/) {}
    /// Either may be null, for the home screen. `current` is not yet running if it is to be
    /// launched.
    virtual void foreground_changed(const App* /*previous*/, const App* /*current*/) {}

    virtual void launch_begins(const App& /*app*/) {}
    /// Called in the forked child, inside the app's cgroup, however the app is started.
    virtual void before_exec(const App& /*app*/) {}
    /// The app has its pid, and may not have reached exec.
    virtual void app_started(const App& /*app*/) {}
    /// The program has exited, or the resident has said that it is ready.
    virtual void launch_ends(const App& /*app*/) {}

    virtual void switch_begins(const App& /*app*/) {}
    virtual void switch_ends(const App& /*app*/) {}

    /// The place to wait for work left over. The sample's mechanism counters are read after it.
    virtual void settle(const App& /*app*/) {}
    /// It exited, or was stopped or killed. `app.pid` is still the pid that it had.
    virtual void app_stopped(const App& /*app*/) {}

    /// Outside the marks that enclose the measured steps.
    virtual void measure_begins() {}
    virtual void measure_ends() {}

    /// False holds back a `use` step's request, such as one for a collection in the background.
    virtual bool allows_request(const App& /*app*/, std::string_view /*line*/) { return true; }

    /// Results give their growth in each sample, and over the measured steps as memory.NAME.
    [[nodiscard]] virtual Counters counters() const { return {}; }

    /// Runs a scenario's `do = "NAME.VERB"`, even if the mechanism is not enabled.
    virtual void run_step(std::string_view verb, const Fields& /*step*/) {
        throw BadStep("the mechanism has no step '" + std::string(verb) + "'");
    }
};

} // namespace handset::agent
