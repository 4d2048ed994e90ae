// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/activity_manager.hpp"

#include "images/agent/supervisor.hpp"

namespace handset::agent {

using namespace std::chrono_literals;

ActivityManager::ActivityManager(Link& link, Supervisor& supervisor)
    : link_(link), supervisor_(supervisor), mechanisms_(*this),
      sampler_(link, supervisor, mechanisms_) {}

void ActivityManager::add_steps(Steps& steps) {
    steps.on<step::Declare>([this](const auto& step) { declare(step); });
    steps.on<step::Enable>([this](const auto& step) {
        mechanisms_.enable(step.mechanism, Fields::parse(step.settings.json));
    });
    steps.on<step::OfMechanism>(
        [this](const auto& step) { mechanisms_.run_step(Fields::parse(step.whole.json)); });
    steps.on<step::Mark>([this](const auto& step) { sampler_.mark(step.label); });
    steps.on<step::Explain>([this](const auto& /*step*/) { sampler_.explain(); });
    steps.on<step::KeepOutput>([this](const auto& /*step*/) { sampler_.keep_output(); });
    steps.on<step::Home>([this](const auto& /*step*/) { bring_forward(nullptr); });
    steps.on<step::LowMemoryKiller>([this](const auto& step) { set_low_memory_killer(step); });
    steps.on<step::Launch>(
        [this](const auto& step) { launch(hosted(step.app), step, step.cold, nullptr); });
    steps.on<step::Switch>([this](const auto& step) { switch_to(hosted(step.app), step); });
    steps.on<step::Use>([this](const auto& step) { use(hosted(step.app), step); });
    steps.on<step::Stop>([this](const auto& step) { stop(hosted(step.app)); });
    steps.on<step::Wait>([this](const auto& step) { hosted(step.app).await(); });
    steps.on<step::Start>([this](const auto& step) {
        auto& app = hosted(step.app);
        stop(app);
        app.prepare_start();
        app.last_used = now();
        start(app);
        if (app.resident) {
            app.await();
        }
    });
}

void ActivityManager::check_apps() {
    for (auto& app : apps_) {
        app.check();
    }
}

std::vector<const App*> ActivityManager::apps() const {
    std::vector<const App*> all;
    for (const auto& app : apps_) {
        all.push_back(&app);
    }
    return all;
}

const App& ActivityManager::app(std::string_view name) const {
    for (const auto& candidate : apps_) {
        if (candidate.name == name) {
            return candidate;
        }
    }
    throw BadStep("there is no app '" + std::string(name) + "'");
}

HostedApp& ActivityManager::hosted(std::string_view name) {
    return static_cast<HostedApp&>(const_cast<App&>(app(name)));
}

void ActivityManager::declare(const step::Declare& step) {
    apps_.emplace_back(step, supervisor_,
                       [this](const App& app) { mechanisms_.tell(&Mechanism::app_stopped, app); });
}

std::string ActivityManager::request(const App& app, std::string_view line) {
    auto& resident = hosted(app.name);
    if (!resident.running()) {
        throw BadStep("'" + app.name + "' is not running");
    }
    resident.send(line);
    resident.await();
    resident.check();
    return resident.answer();
}

void ActivityManager::sleep(std::chrono::nanoseconds time) {
    supervisor_.sleep(time);
}

void ActivityManager::bring_forward(HostedApp* app) {
    if (app != nullptr) {
        app->last_used = now();
    }
    HostedApp* const previous = std::exchange(foreground_, app);
    if (previous == app) {
        return;
    }
    if (previous != nullptr) {
        previous->set_foreground(false);
    }
    if (app != nullptr) {
        app->set_foreground(true);
    }
    mechanisms_.tell(&Mechanism::foreground_changed, previous, app);
}

void ActivityManager::start(HostedApp& app) {
    app.start(&app == foreground_,
              [this, &app] { mechanisms_.tell(&Mechanism::before_exec, app); });
    mechanisms_.tell(&Mechanism::app_started, app);
}

void ActivityManager::stop(HostedApp& app) {
    app.kill();
    app.await_stop();
    if (&app == foreground_) {
        bring_forward(nullptr);
    }
}

void ActivityManager::launch(HostedApp& app, const step::Timed& step, bool cold,
                             const step::Request* restart) {
    stop(app);
    mechanisms_.tell(&Mechanism::prepare, app);
    app.prepare_start(sampler_.keeps_output());
    if (cold) {
        drop_caches();
    }
    const auto timed = [&] {
        bring_forward(&app);
        mechanisms_.tell(&Mechanism::launch_begins, app);
        start(app);
        app.await();
        if (restart != nullptr && app.running()) {
            app.send(restart->value);
            app.await();
        }
    };
    const auto kind = restart != nullptr ? event::SampleKind::restart : event::SampleKind::launch;
    sampler_.sample(app, kind, step, timed, [&] {
        app.check();
        mechanisms_.tell(&Mechanism::launch_ends, app);
        if (!app.resident) {
            stop(app); // with whatever it left running
        }
        mechanisms_.tell(&Mechanism::settle, app);
        return app.answer();
    });
}

void ActivityManager::switch_to(HostedApp& app, const step::Switch& step) {
    if (!app.resident) {
        throw BadStep("'" + app.name + "' is not a resident app, so it cannot be switched to");
    }
    if (!app.running() || app.dying()) {
        launch(app, step, false, &step.request);
        return;
    }
    mechanisms_.tell(&Mechanism::prepare, app);
    const auto& line = step.request.value;
    const auto timed = [&] {
        bring_forward(&app);
        mechanisms_.tell(&Mechanism::switch_begins, app);
        app.send(line);
        app.await();
    };
    sampler_.sample(app, event::SampleKind::switched, step, timed, [&] {
        app.check();
        auto answer = app.answer(); // A mechanism may make requests of its own.
        mechanisms_.tell(&Mechanism::switch_ends, app);
        mechanisms_.tell(&Mechanism::settle, app);
        return answer;
    });
}

void ActivityManager::use(HostedApp& app, const step::Use& step) {
    const auto& line = step.request.value;
    if ((app.resident && (!app.running() || app.dying())) ||
        !mechanisms_.allow_request(app, line)) {
        return;
    }
    if (!step.wait) {
        app.send(line);
        return;
    }
    if (step.timed) {
        sampler_.sample(
            app, event::SampleKind::use, step, [&] { request(app, line); },
            [&] { return app.answer(); });
    } else {
        request(app, line);
    }
    if (step.record) {
        link_.record(*step.record, app.name, app.answer());
    }
}

void ActivityManager::forbid_low_memory_killer() {
    killer_forbidden_ = true;
    supervisor_.every({}, {});
}

void ActivityManager::set_low_memory_killer(const step::LowMemoryKiller& step) {
    if (killer_forbidden_ || !step.enabled) {
        supervisor_.every({}, {});
        return;
    }
    if (!step.below) {
        throw BadStep("the field 'below' is missing");
    }
    const auto least_available = step.below->value;
    const auto least_swap = step.swap_below.value;
    supervisor_.every(20ms, [this, least_available, least_swap] {
        const auto kib = read_counters("/proc/meminfo");
        if (kib.at("MemAvailable") * 1024 < least_available ||
            (kib.at("SwapTotal") > 0 && kib.at("SwapFree") * 1024 < least_swap)) {
            kill_least_recently_used();
        }
    });
}

void ActivityManager::kill_least_recently_used() {
    HostedApp* victim = nullptr;
    for (auto& app : apps_) {
        if (app.dying()) {
            return; // Its memory is on its way back.
        }
        if (app.running() && !app.service && &app != foreground_ &&
            (victim == nullptr || app.last_used < victim->last_used)) {
            victim = &app;
        }
    }
    if (victim != nullptr) {
        victim->kill();
        sampler_.count_kill();
    }
}

} // namespace handset::agent
