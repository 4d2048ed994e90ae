// SPDX-License-Identifier: GPL-2.0-or-later
// Tells the kernel of each launch by name, as the paper's zygote does (§4.1).
#include <fcntl.h>
#include <map>

#include "images/agent/mechanism.hpp"

namespace handset::agent {
namespace {

constexpr const char* plan_directory = "/data/paralfetch";

std::string sysfs_path(const std::string& file) {
    return "/sys/kernel/mm/paralfetch/" + file;
}

class Paralfetch : public Mechanism {
public:
    explicit Paralfetch(Phone& phone) : phone_(phone) {}

    void enable(const Fields& settings) override {
        if (!exists(sysfs_path("enabled"))) {
            throw BadStep("this kernel was built without CONFIG_PARALFETCH");
        }
        make_folders(plan_directory);
        write_file(sysfs_path("directory"), plan_directory);
        for (const std::string& key : settings.keys()) {
            write_setting(key, settings.text(key));
        }
        write_setting("enabled", "1");
        launch_file_ = Descriptor(sysfs_path("launch"), O_WRONLY);
        announces_ = true;
    }

    void before_exec(const App& app) override {
        if (announces_) {
            launch_file_.write_all(app.key, sysfs_path("launch"));
        }
    }

    void settle(const App& /*app*/) override { write_file(sysfs_path("finish"), "1"); }

    [[nodiscard]] Counters counters() const override {
        return read_counter_folder(sysfs_path("stats"));
    }

    void run_step(std::string_view verb, const Fields& step) override {
        if (!launch_file_.is_open()) {
            throw BadStep("the step needs --with paralfetch, or one of its baselines");
        }
        if (verb == "vary") {
            vary(step.table("settings"));
        } else if (verb == "record") {
            phone_.record("paralfetch",
                          Fields().set("last", read_counter_folder(sysfs_path("last"))));
        } else {
            Mechanism::run_step(verb, step);
        }
    }

private:
    static void write_setting(const std::string& key, const std::string& value) {
        try {
            write_file(sysfs_path(key), value);
        } catch (const std::exception& error) {
            throw BadStep(error.what());
        }
    }

    /// Undoes the last variation, makes this one, and schedules the stored plans for it.
    void vary(const Fields& settings) {
        std::map<std::string, std::string> wanted = unvaried_;
        for (const std::string& key : settings.keys()) {
            if (exists(sysfs_path(key))) {
                unvaried_.try_emplace(key, read_file(sysfs_path(key)));
            }
            wanted[key] = settings.text(key);
        }
        for (const auto& [key, value] : wanted) {
            write_setting(key, value);
        }
        write_file(sysfs_path("reschedule"), "1");
        announces_ = read_file(sysfs_path("enabled")) == "1\n";
    }

    Phone& phone_;
    Descriptor launch_file_;
    bool announces_ = false;
    std::map<std::string, std::string> unvaried_;
};

} // namespace

std::unique_ptr<Mechanism> make_paralfetch(Phone& phone) {
    return std::make_unique<Paralfetch>(phone);
}

} // namespace handset::agent
