// SPDX-License-Identifier: GPL-2.0-or-later
// The activity manager's side of adaptive prepaging: it tells the kernel of apps and switches, and
// keeps each app's candidate table between launches.
#include <cstdlib>
#include <set>

#include <fcntl.h>
#include <unistd.h>

#include "images/agent/mechanism.hpp"
#include "images/agent/mechanisms/asap/candidate_table.hpp"

namespace handset::agent {
namespace asap {
namespace {

std::string table_path(const App& app) {
    return "/data/asap/" + app.key + ".table";
}

/// One of the kernel's commands, kept open so that a switch does not wait for a path lookup.
class Command {
public:
    explicit Command(const char* name) : path_(std::string(sysfs) + name), file_(path_, O_WRONLY) {}

    /// An app may die at any time, which is for the activity manager to notice.
    void operator()(const App& app) const {
        const auto pid = std::to_string(app.pid);
        if (write(file_.number(), pid.data(), pid.size()) < 0 && errno != ESRCH) {
            checked(-1, path_);
        }
    }

private:
    std::string path_;
    Descriptor file_;
};

/// The app's line of /proc/asap/apps, which is pairs of a name and a number. Empty if it has none.
Counters kernel_status(const App& app) {
    Counters status;
    const auto listing = read_file("/proc/asap/apps");
    for (auto line : split_lines(listing)) {
        if (!line.starts_with("pid " + std::to_string(app.pid) + ' ')) {
            continue;
        }
        for (std::size_t space = 0; (space = line.find(' ')) != std::string_view::npos;) {
            status[std::string(line.substr(0, space))] = std::atoll(&line[space + 1]);
            const auto next = line.find(' ', space + 1);
            line = next == std::string_view::npos ? "" : line.substr(next + 1);
        }
    }
    return status;
}

class Asap : public Mechanism {
public:
    explicit Asap(Phone& phone) : phone_(phone) {}

    void enable(const Fields& settings) override {
        for (const auto& name : settings.keys()) {
            write_file(sysfs + name, settings.text(name));
        }
        enabled_ = true;
        prepages_files_ = prepages_files_ || settings.flag("file");
        for (const App* app : phone_.apps()) {
            launch_ends(*app);
        }
    }

    void launch_ends(const App& app) override {
        if (!app.resident || !app.running()) {
            return;
        }
        attach(app);
        if (!prepages_files_ || profiling_.contains(app.pid)) {
            return;
        }
        if (exists(table_path(app))) {
            load_candidates(app.pid, table_path(app));
        } else {
            start_profile(app);
        }
    }

    /// An app that was started in the background has had no launch.
    void prepare(const App& app) override {
        if (!attached_.contains(app.pid)) {
            launch_ends(app);
        }
    }

    void switch_begins(const App& app) override { begin_switch_(app); }
    void switch_ends(const App& app) override { end_switch_(app); }

    /// Reading the status also waits for the tables' update, so the sample counts its time.
    void settle(const App& app) override {
        const auto status = kernel_status(app);
        if (status.empty() || status.at("profiling") != 0 || profiling_.erase(app.pid) == 0) {
            return;
        }
        save_candidates(app.pid, table_path(app));
        record("asap_footprints", app, status,
               {"file_touched", "file_repeated", "anon_touched", "anon_repeated"});
        if (!enabled_) {
            Command("detach")(app);
            app_stopped(app);
        }
    }

    void app_stopped(const App& app) override {
        attached_.erase(app.pid);
        profiling_.erase(app.pid);
    }

    void measure_ends() override {
        for (const App* app : phone_.apps()) {
            if (auto status = kernel_status(*app); !status.empty()) {
                status["log_bytes"] = std::stoll(read_file(std::string(sysfs) + "log_bytes"));
                record("asap_tables", *app, status,
                       {"file_candidates", "file_targets", "anon_candidates", "anon_targets",
                        "table_bytes", "log_bytes"});
            }
        }
    }

    [[nodiscard]] Counters counters() const override {
        return read_counter_folder(std::string(sysfs) + "stats");
    }

    /// `asap.profile` is one switch of offline profiling, whether or not the mechanism is on.
    void run_step(std::string_view verb, const Fields& step) override {
        if (verb != "profile") {
            Mechanism::run_step(verb, step);
        }
        const App& app = phone_.app(step.text("app"));
        if (!app.resident || !app.running()) {
            throw BadStep("'" + app.name + "' must be a running resident to be profiled");
        }
        attach(app);
        if (!profiling_.contains(app.pid)) {
            start_profile(app);
        }
        begin_switch_(app);
        phone_.request(app, step.text("request", "resume"));
        end_switch_(app);
        settle(app);
    }

private:
    void attach(const App& app) {
        if (attached_.insert(app.pid).second) {
            Command("attach")(app);
        }
    }

    void start_profile(const App& app) {
        Command("profile")(app);
        profiling_.insert(app.pid);
    }

    void record(std::string_view list, const App& app, const Counters& status,
                std::initializer_list<const char*> names) {
        Fields entry;
        entry.set("app", app.name);
        for (const char* name : names) {
            entry.set(name, status.at(name));
        }
        phone_.record(list, entry);
    }

    Phone& phone_;
    Command begin_switch_{"switch_begin"};
    Command end_switch_{"switch_end"};
    std::set<pid_t> attached_;
    std::set<pid_t> profiling_;
    bool enabled_ = false;
    bool prepages_files_ = false;
};

} // namespace
} // namespace asap

std::unique_ptr<Mechanism> make_asap(Phone& phone) {
    if (!exists(asap::sysfs)) {
        throw BadStep("this kernel was built without CONFIG_ASAP");
    }
    return std::make_unique<asap::Asap>(phone);
}

} // namespace handset::agent
