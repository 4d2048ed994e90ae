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
    void declare(const step::Declare& step);
    void bring_forward(HostedApp* app);
    void start(HostedApp& app);
    void stop(HostedApp& app);
    /// A restart also asks the app what the switch would have asked.
    void launch(HostedApp& app, const step::Timed& step, bool cold, const step::Request* restart);
    void switch_to(HostedApp& app, const step::Switch& step);
    void use(HostedApp& app, const step::Use& step);
    void set_low_memory_killer(const step::LowMemoryKiller& step);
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
