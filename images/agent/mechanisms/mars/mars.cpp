// SPDX-License-Identifier: GPL-2.0-or-later
#include <system_error>

#include "images/agent/mechanism.hpp"
#include "images/agent/mechanisms/mars/churn.hpp"
#include "images/agent/mechanisms/mars/runtime_gate.hpp"

namespace handset::agent {
namespace {

constexpr const char* mars_folder = "/sys/kernel/mm/mars/";

void tell_mars(const std::string& file, const std::string& value) {
    write_file(mars_folder + file, value);
}

std::string cgroup_number(const App* app) {
    return std::to_string(app == nullptr ? 0 : app->cgroup_id);
}

/// A part that the `--with` name has no setting for is off.
void configure_mars(const Fields& settings) {
    for (const std::string name : {"extent_kb", "gap_kb", "launch_limit_ms", "protect", "discard",
                                   "reserve_limit_percent", "pause_writeback"}) {
        const auto value = settings.text(name, "0");
        try {
            tell_mars(name, value);
        } catch (const std::system_error& error) {
            if (error.code() != std::errc::invalid_argument) {
                throw;
            }
            throw BadStep(std::string("MARS's ").append(name).append(" cannot be ").append(value));
        }
    }
    tell_mars("enabled", "1");
}

class Mars final : public Mechanism {
public:
    explicit Mars(Phone& phone) : phone_(phone), gate_(phone) {}

    void enable(const Fields& settings) override {
        configure_mars(settings);
        if (!settings.flag("low_memory_killer", true)) {
            phone_.forbid_low_memory_killer();
        }
        for (const auto* app : phone_.apps()) {
            if (app->running()) {
                app_started(*app);
            }
        }
        tell_mars("foreground", cgroup_number(phone_.foreground()));
        gate_.watch(settings.texts("runtimes"));
    }

    /// The launch begins here, so that extents are read before another mechanism asks for a page.
    void foreground_changed(const App* /*previous*/, const App* current) override {
        tell_mars("foreground", cgroup_number(current));
        if (current != nullptr) {
            begin_launch(*current);
        } else {
            gate_.freeze_background();
        }
    }

    void launch_begins(const App& app) override { begin_launch(app); }
    void switch_begins(const App& app) override { begin_launch(app); }
    void launch_ends(const App& /*app*/) override { end_launch(); }
    void switch_ends(const App& /*app*/) override { end_launch(); }

    void settle(const App& app) override {
        gate_.freeze_background();
        gate_.run_held_collection(app);
    }

    void app_started(const App& app) override {
        tell_mars("apps", cgroup_number(&app) + (app.service ? " service" : " app"));
    }

    void app_stopped(const App& app) override {
        tell_mars("apps", cgroup_number(&app) + " none");
        gate_.forget(app);
    }

    bool allows_request(const App& app, std::string_view line) override {
        return gate_.allows_request(app, line);
    }

    [[nodiscard]] Counters counters() const override {
        auto counters = read_counter_folder(std::string(mars_folder) + "stats");
        counters["collections_held"] = gate_.collections_held();
        return counters;
    }

    void run_step(std::string_view verb, const Fields& step) override {
        if (verb == "churn") {
            churn_.run(step);
        } else {
            Mechanism::run_step(verb, step);
        }
    }

private:
    void begin_launch(const App& app) {
        if (!std::exchange(launching_, true)) {
            tell_mars("launch", cgroup_number(&app));
            gate_.thaw(app);
        }
    }

    void end_launch() {
        launching_ = false;
        tell_mars("launch", "0");
    }

    Phone& phone_;
    RuntimeGate gate_;
    SwapChurn churn_;
    bool launching_ = false;
};

} // namespace

std::unique_ptr<Mechanism> make_mars(Phone& phone) {
    return std::make_unique<Mars>(phone);
}

} // namespace handset::agent
