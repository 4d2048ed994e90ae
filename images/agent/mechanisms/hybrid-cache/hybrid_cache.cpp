// SPDX-License-Identifier: GPL-2.0-or-later
#include <system_error>

#include <unistd.h>

#include "images/agent/mechanism.hpp"
#include "images/agent/mechanisms/hybrid-cache/ballast.hpp"
#include "images/agent/mechanisms/hybrid-cache/page_trace.hpp"

namespace handset::agent {
namespace {

std::string hybrid_cache_file(const std::string& name) {
    return "/sys/kernel/mm/hybrid_cache/" + name;
}

/// Sets oom_score_adj to Android's FOREGROUND_APP_ADJ or PREVIOUS_APP_ADJ. The kernel reads an
/// app's state from it, as the paper's did.
void set_process_state(pid_t process, bool foreground) {
    try {
        write_file("/proc/" + std::to_string(process) + "/oom_score_adj", foreground ? "0" : "700");
    } catch (const std::system_error& error) {
        const bool has_exited = error.code() == std::errc::no_such_file_or_directory ||
                                error.code() == std::errc::no_such_process;
        if (!has_exited) {
            throw;
        }
    }
}

void set_app_state(const App* app, bool foreground) {
    if (app != nullptr && app->running()) {
        for (const auto process : app->processes()) {
            set_process_state(process, foreground);
        }
    }
}

class HybridCache final : public Mechanism {
public:
    explicit HybridCache(Phone& phone) : phone_(phone) {}

    void enable(const Fields& settings) override {
        if (settings.has("requests")) {
            trace_room_ = settings.integer("requests");
            if (trace_room_ <= 0) {
                throw BadStep("page-trace.requests must be at least 1");
            }
        } else {
            enable_policy(settings);
        }
        for (const auto* app : phone_.apps()) {
            set_app_state(app, app == phone_.foreground());
        }
    }

    void foreground_changed(const App* previous, const App* current) override {
        set_app_state(previous, false);
        set_app_state(current, true);
    }

    void before_exec(const App& app) override {
        if (&app != phone_.foreground()) {
            set_process_state(getpid(), false);
        }
    }

    void measure_begins() override {
        if (trace_room_ != 0) {
            write_file(hybrid_cache_file("record"), std::to_string(trace_room_));
            trace_start_ = now();
        }
    }

    void measure_ends() override {
        if (trace_room_ != 0) {
            finish_trace();
        }
    }

    [[nodiscard]] Counters counters() const override {
        return is_placing_ ? read_counter_folder(hybrid_cache_file("stats")) : Counters{};
    }

    void run_step(std::string_view verb, const Fields& step) override {
        if (verb == "leave_dram") {
            leave_free_dram(step.bytes("size"));
        } else {
            Mechanism::run_step(verb, step);
        }
    }

private:
    void enable_policy(const Fields& settings) {
        if (!exists("/sys/devices/system/node/node1")) {
            throw BadStep("hybrid-cache needs a phone with PCM, such as pcm-phone");
        }
        const auto page_bytes = sysconf(_SC_PAGESIZE);
        for (const std::string tier : {"dram", "pcm"}) {
            const auto pages = (settings.bytes(tier) + page_bytes - 1) / page_bytes;
            write_file(hybrid_cache_file(tier + "_pages"), std::to_string(pages));
        }
        try {
            write_file(hybrid_cache_file("enabled"), "1");
        } catch (const std::system_error& error) {
            if (error.code() == std::errc::result_out_of_range) {
                throw BadStep("hybrid-cache.dram or hybrid-cache.pcm is more than the phone has");
            }
            throw;
        }
        is_placing_ = true;
    }

    void finish_trace() {
        write_file(hybrid_cache_file("record"), "0");
        const auto duration = now() - trace_start_;
        if (const auto lost = std::stoll(read_file(hybrid_cache_file("records_lost"))); lost != 0) {
            throw BadStep("the page trace needs --param page-trace.requests=" +
                          std::to_string(trace_room_ + lost) + " or more");
        }
        phone_.record("page_trace",
                      Fields()
                          .set("duration_ns", duration.count())
                          .set("text", page_trace_csv(read_file(hybrid_cache_file("records")))));
    }

    Phone& phone_;
    bool is_placing_ = false;
    std::int64_t trace_room_ = 0;
    std::chrono::nanoseconds trace_start_{};
};

} // namespace

std::unique_ptr<Mechanism> make_hybrid_cache(Phone& phone) {
    return std::make_unique<HybridCache>(phone);
}

} // namespace handset::agent
