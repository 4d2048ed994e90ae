// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <list>

#include "images/agent/hosted_app.hpp"
#include "images/agent/mechanism_set.hpp"
#include "images/agent/sampler.hpp"
#include "images/agent/steps.hpp"

namespace handset::agent {

/// Starts apps, knows which is in the foreground, and tells the mechanisms.
class ActivityManager final : public Phone {
public:
    ActivityManager(Link& link, Supervisor& supervisor);

    void add_steps(Steps& steps);
    void run_mechanism_step(const Fields& step) { mechanisms_.run_step(step); }
    /// Throws FailedCheck if an app has failed, in the background or not.
    void check_apps();

    [[nodiscard]] std::vector<const App*> apps() const override;
    [[nodiscard]] const App& app(std::string_view name) const override;
    [[nodiscard]] const App* foreground() const override { return foreground_; }
    std::string request(const App& app, std::string_view line) override;
    void sleep(std::chrono::nanoseconds time) override;
    void forbid_low_memory_killer() override;
    void record(std::string_view name, const Fields& entry) override { link_.record(name, entry); }

private:
    HostedApp& hosted(std::string_view name);
    void declare(const Fields& step);
    void bring_forward(HostedApp* app);
    void start(HostedApp& app);
    void stop(HostedApp& app);
    void launch(HostedApp& app, std::string_view kind, const Fields& step, bool cold);
    void switch_to(HostedApp& app, const Fields& step);
    void use(HostedApp& app, const Fields& step);
    void set_low_memory_killer(const Fields& step);
    void kill_least_recently_used();

    Link& link_;
    Supervisor& supervisor_;
    MechanismSet mechanisms_;
    Sampler sampler_;
    std::list<HostedApp> apps_;
    HostedApp* foreground_ = nullptr;
    bool killer_forbidden_ = false;
};

} // namespace handset::agent
