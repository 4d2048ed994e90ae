// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/power_cycles.hpp"

#include <csignal>

#include "base/units.hpp"
#include "harness/machine/end_of_work.hpp"
#include "harness/machine/kept/kept_disk.hpp"
#include "harness/machine/kept/media.hpp"
#include "harness/support/json.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/status.hpp"
#include "harness/support/temporary.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

/// While it lives, a write to a closed pipe only fails. The signal comes when it ends.
class DeferredBrokenPipe {
public:
    DeferredBrokenPipe() {
        sigset_t broken_pipe;
        sigemptyset(&broken_pipe);
        sigaddset(&broken_pipe, SIGPIPE);
        pthread_sigmask(SIG_BLOCK, &broken_pipe, &usual_);
    }
    DeferredBrokenPipe(const DeferredBrokenPipe&) = delete;
    DeferredBrokenPipe& operator=(const DeferredBrokenPipe&) = delete;
    ~DeferredBrokenPipe() { pthread_sigmask(SIG_SETMASK, &usual_, nullptr); }

private:
    sigset_t usual_{};
};

/// One phone, whose media passes from each boot to the next.
class PowerCycles {
public:
    PowerCycles(const MachineSpec& machine, const Artefacts& artefacts, const Job& job,
                const JobWatcher& watcher)
        : machine_(machine), artefacts_(artefacts), job_(job), watcher_(watcher) {}

    JobOutcome run() {
        std::optional<JobOutcome> outcome;
        while (!outcome) {
            outcome = boot();
        }
        if (cuts_made_ < machine_.options.power_cuts.size()) {
            say("the job ended before the power was to be cut, at " + time_of_next_cut());
        }
        outcome->events.insert(outcome->events.begin(), earlier_.begin(), earlier_.end());
        return std::move(*outcome);
    }

    JobOutcome run_on_kept_disk() {
        const DeferredBrokenPipe deferred;
        KeptDisk disk({machine_, artefacts_, job_.stages.front(), watcher_.stop});
        has_media_ = disk.open(next_media());
        JobOutcome outcome;
        try {
            outcome = run();
        } catch (const std::exception& error) {
            keep_after(error, disk);
            if (watcher_failure_) {
                std::rethrow_exception(watcher_failure_);
            }
            throw;
        }
        disk.keep(media_);
        if (watcher_failure_) {
            std::rethrow_exception(watcher_failure_);
        }
        return outcome;
    }

private:
    /// What a kernel wrote before it was found at fault is not to be trusted.
    void keep_after(const std::exception& error, KeptDisk& disk) const {
        const int status = exit_status_of(error);
        if (work_ended_ && status != exit_status::panicked && status != exit_status::check_failed) {
            disk.keep(media_);
            disk.say_about("this run's writes are kept");
        } else if (dynamic_cast<const EndedEarly*>(&error) != nullptr && has_media(media_)) {
            disk.keep(media_);
            disk.say_about("what the guest had synced is kept, and its other writes are dropped");
        }
    }

    /// If the host has nowhere to put an event, the phone is switched off, so that it leaves its
    /// media. Returns true if the outcome need not keep the event.
    bool pass_on(const Event& event) {
        if (is_end_of_work(event)) {
            work_ended_ = true;
            return true;
        }
        try {
            return watcher_failure_ || (watcher_.take_event && watcher_.take_event(event));
        } catch (const std::exception&) {
            if (machine_.options.disk.empty()) {
                throw;
            }
            watcher_failure_ = std::current_exception();
            power_off_.request_stop();
            return true;
        }
    }

    const fs::path& next_media() {
        media_ = folder_ / std::to_string(++media_count_);
        fs::create_directory(media_);
        return media_;
    }

    [[nodiscard]] std::string time_of_next_cut() const {
        const auto time = machine_.options.power_cuts.at(cuts_made_);
        return format_quantity(static_cast<double>(time.count()), Quantity::duration);
    }

    MachineSpec next_machine() {
        auto machine = machine_;
        auto& options = machine.options;
        options.no_snapshots = true;
        options.kernel_arguments.push_back("handset.power_cuts=" + std::to_string(cuts_made_));
        if (std::exchange(has_media_, true)) {
            options.storage_properties.push_back("media-in=" + media_.string());
        }
        options.storage_properties.push_back("media-out=" + next_media().string());
        if (cuts_made_ < options.power_cuts.size()) {
            options.storage_properties.push_back(
                "cut-power-at-ns=" + std::to_string(options.power_cuts[cuts_made_].count()));
        }
        return machine;
    }

    /// Gives nothing if the power was cut.
    std::optional<JobOutcome> boot() {
        const auto used_media = media_;
        Events output;
        const auto take_event = [&](const Event& event) {
            const bool taken = pass_on(event);
            if (!taken && event.as<event::Output>() != nullptr) {
                output.push_back(event);
            }
            return taken;
        };
        const auto machine = next_machine();
        const auto report = media_ / "power-cut";
        try {
            return run_job(machine, artefacts_, job_,
                           {take_event, watcher_.stop, power_off_.get_token()});
        } catch (const EndedEarly&) {
            if (!fs::exists(report) || watcher_failure_) {
                throw;
            }
        }
        fs::remove_all(used_media);
        earlier_.insert(earlier_.end(), output.begin(), output.end());
        note_cut(read_as<event::PowerCut>(parse_json(read_file(report), report)));
        return std::nullopt;
    }

    void note_cut(const event::PowerCut& cut) {
        say("cut the power at " + time_of_next_cut() + ", losing " +
            format_quantity(static_cast<double>(cut.lost_bytes), Quantity::size) +
            " that the flash had not made durable; booting again");
        earlier_.push_back({cut});
        ++cuts_made_;
    }

    const MachineSpec& machine_;
    const Artefacts& artefacts_;
    const Job& job_;
    const JobWatcher& watcher_;
    TemporaryDirectory folder_;
    fs::path media_;
    bool has_media_ = false;
    std::size_t media_count_ = 0, cuts_made_ = 0;
    Events earlier_;
    bool work_ended_ = false;
    std::exception_ptr watcher_failure_;
    std::stop_source power_off_;
};

} // namespace

JobOutcome run_power_cycles(const MachineSpec& machine, const Artefacts& artefacts, const Job& job,
                            const JobWatcher& watcher) {
    if (machine.options.disk.empty() && machine.options.power_cuts.empty()) {
        return run_job(machine, artefacts, job, watcher);
    }
    if (machine.debug_stub && !machine.options.power_cuts.empty()) {
        throw InputError("--cut-power-at: gdb follows one boot only; use --break-at");
    }
    PowerCycles phone(machine, artefacts, job, watcher);
    return machine.options.disk.empty() ? phone.run() : phone.run_on_kept_disk();
}

} // namespace handset
