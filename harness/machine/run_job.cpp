// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/run_job.hpp"

#include <csignal>
#include <cstring>
#include <iostream>
#include <set>

#include "devices/memory/config.hpp"
#include "harness/machine/lent_terminal.hpp"
#include "harness/machine/panic.hpp"
#include "harness/machine/qemu_command.hpp"
#include "harness/machine/snapshots.hpp"
#include "harness/support/files.hpp"
#include "harness/support/process.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/status.hpp"
#include "harness/support/temporary.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kept_log_bytes = 1 << 20;
constexpr std::size_t shown_log_lines = 20;
constexpr const char* snapshot_events = "events";

void append_to_log(std::string& log, std::string_view more) {
    log += more;
    if (log.size() > 2 * kept_log_bytes) {
        log.erase(0, log.size() - kept_log_bytes);
    }
}

std::string quoted_log(const std::string& title, std::string_view log) {
    const std::string lines(last_lines(log, shown_log_lines));
    return lines.empty() ? "" : "\n" + title + ":\n" + lines;
}

int status_of_error(event::Fault fault) {
    if (fault == event::Fault::check) {
        return exit_status::check_failed;
    }
    return fault == event::Fault::input ? exit_status::bad_input : exit_status::failed;
}

bool uses_snapshots(const MachineSpec& machine) {
    return !machine.options.no_snapshots && !machine.options.show_console && !machine.interactive &&
           !machine.debug_stub;
}

/// One QEMU process, from its working folder to its outcome.
class MachineRun {
public:
    /// `suspects` are the snapshots with which QEMU has failed to start.
    MachineRun(const MachineSpec& machine, const Artefacts& artefacts, const Job& job,
               const JobWatcher& watcher, std::set<std::string>& suspects)
        : machine_(machine), artefacts_(artefacts), job_(job), watcher_(watcher),
          suspects_(suspects), keys_(stage_keys(machine, artefacts, job)) {}

    /// Gives nothing if a snapshot would not load. The next try passes over that one.
    std::optional<JobOutcome> run() {
        write_inputs();
        if (uses_snapshots(machine_)) {
            restore_latest_snapshot();
            ask_for_snapshots();
        }
        const auto exit = run_qemu();
        if (outcome_.restored_stages > 0 && !resumed_ && exit.status != 0 && exit.signal == 0) {
            suspects_.insert(keys_[outcome_.restored_stages - 1]);
            return std::nullopt;
        }
        if (!has_finding()) {
            keep_saved_snapshots();
        }
        require_success(exit);
        std::cerr << qemu_errors_;
        outcome_.usage = exit.usage;
        return std::move(outcome_);
    }

private:
    [[nodiscard]] fs::path stage_file(std::size_t stage, const char* extension) const {
        return folder_ / (std::to_string(stage) + extension);
    }

    void write_inputs() const {
        for (const auto& [name, contents] : qemu_input_files(machine_, artefacts_)) {
            write_scratch_file(folder_ / name, contents);
        }
        for (std::size_t stage = 0; stage < job_.stages.size(); ++stage) {
            write_scratch_file(stage_file(stage, ".in"), job_.stages[stage].steps);
        }
    }

    void restore_latest_snapshot() {
        const auto restored = folder_ / restored_snapshot;
        for (auto count = job_.stages.size(); count > 0; --count) {
            if (!job_.stages[count - 1].snapshot || suspects_.contains(keys_[count - 1]) ||
                !snapshots_.check_out(keys_[count - 1], restored)) {
                continue;
            }
            if (auto events = read_saved_events(restored, count - 1)) {
                outcome_.events = std::move(*events);
                outcome_.restored_stages = count;
                return;
            }
            snapshots_.drop(keys_[count - 1]);
            fs::remove_all(restored);
        }
    }

    /// Gives nothing if they are damaged, as after a crash of the host.
    static std::optional<Events> read_saved_events(const fs::path& snapshot, std::size_t stage) {
        try {
            auto events = EventDecoder().feed(read_file(snapshot / snapshot_events));
            const auto* last = events.empty() ? nullptr : events.back().as<event::Stage>();
            if (last != nullptr && last->index == stage) {
                return events;
            }
        } catch (const std::exception& error) {
            say(error.what());
        }
        return std::nullopt;
    }

    void ask_for_snapshots() const {
        const auto ram_bytes = memory::Config::from(machine_.profile.settings).total_bytes();
        for (auto stage = outcome_.restored_stages; stage < job_.stages.size(); ++stage) {
            if (job_.stages[stage].snapshot && snapshots_.has_room_for(ram_bytes)) {
                fs::create_directory(stage_file(stage, ".save"));
            }
        }
    }

    /// If not, the guest's power-off is not worth translating and running.
    [[nodiscard]] bool needs_orderly_exit() const {
        const auto& options = machine_.options;
        return machine_.interactive || machine_.debug_stub || options.debug_kernel ||
               options.show_console || !options.plugins.empty() || !options.qemu_arguments.empty();
    }

    [[nodiscard]] bool is_over() const {
        const bool attended = machine_.interactive || machine_.debug_stub;
        return done_ ? !needs_orderly_exit() : !attended && shows_endless_panic(outcome_.console);
    }

    ProcessExit run_qemu() {
        ProcessSpec spec{qemu_command(machine_, artefacts_, outcome_.restored_stages > 0)};
        spec.directory = folder_.path();
        spec.timeout = machine_.options.timeout;
        spec.own_session = machine_.debug_stub.has_value();
#ifdef __SANITIZE_ADDRESS__
        // The models bring ASan into a QEMU that was built without it, and that never frees them.
        spec.environment["ASAN_OPTIONS"] = "verify_asan_link_order=0:detect_leaks=0";
#endif
        std::optional<LentTerminal> terminal;
        if (machine_.interactive) {
            spec.input.reset();
            terminal.emplace();
        }
        Process qemu(spec,
                     {{STDERR_FILENO, [this](auto bytes) { append_to_log(qemu_errors_, bytes); }},
                      {events_descriptor, [this](auto bytes) { on_events(bytes); }},
                      {console_descriptor, [this](auto bytes) { on_console(bytes); }}});
        if (terminal) {
            terminal->lend_to(qemu.id());
        }
        const std::stop_callback power_off(watcher_.power_off,
                                           [&qemu] { qemu.send_signal(SIGTERM); });
        while (!is_over() && qemu.pump(std::chrono::milliseconds(50))) {
            if (std::exchange(began_measuring_, false)) {
                outcome_.cpu_before_measuring = qemu.cpu_time();
            }
            if (watcher_.stop.stop_requested()) {
                throw std::runtime_error("the run was stopped");
            }
        }
        if (is_over()) {
            // How far QEMU gets beyond the job's end depends on the host, so it cannot count.
            qemu.send_signal(SIGKILL);
            return {.usage = qemu.wait().usage};
        }
        return qemu.wait();
    }

    void on_console(std::string_view bytes) {
        append_to_log(outcome_.console, bytes);
        if (machine_.options.show_console && !machine_.interactive) {
            std::cerr << bytes;
        }
    }

    void on_events(std::string_view bytes) {
        for (auto& event : link_events_.feed(bytes)) {
            on_event(std::move(event));
        }
    }

    void on_event(Event event) {
        const bool ends_stage = event.as<event::Stage>() != nullptr;
        const auto stage = ends_stage ? event.as<event::Stage>()->index : 0;
        resumed_ = true;
        drop_suspects();
        if (ends_stage && stage < outcome_.restored_stages) {
            return;
        }
        done_ = done_ || event.as<event::Done>() != nullptr;
        if (const auto* error = event.as<event::Error>(); error != nullptr && !failed_step_) {
            failed_step_.emplace(status_of_error(error->fault), error->message);
        }
        const auto* mark = event.as<event::Mark>();
        began_measuring_ = began_measuring_ || (mark && mark->label == event::measure_begins);
        if (!watcher_.take_event || !watcher_.take_event(event)) {
            outcome_.events.push_back(std::move(event));
        }
        const auto saved = stage_file(stage, ".save");
        if (ends_stage && fs::exists(saved)) {
            write_scratch_file(saved / snapshot_events, encode_events(outcome_.events));
            saved_stages_.push_back(stage);
            // A restored run would not show a finding, and the console may lag behind the events.
            if (!machine_.options.debug_kernel) {
                keep_saved_snapshots();
            }
        }
    }

    void keep_saved_snapshots() {
        for (const auto stage : std::exchange(saved_stages_, {})) {
            snapshots_.add(keys_.at(stage), stage_file(stage, ".save"));
        }
    }

    /// QEMU runs without them, so the fault was theirs.
    void drop_suspects() {
        for (const auto& key : std::exchange(suspects_, {})) {
            say("dropping a snapshot that does not load");
            snapshots_.drop(key);
        }
    }

    [[nodiscard]] bool has_finding() const {
        return machine_.options.debug_kernel && shows_finding(outcome_.console);
    }

    void require_success(const ProcessExit& exit) const {
        const auto console = quoted_log("The console's last lines", outcome_.console);
        if (!done_ && shows_panic(outcome_.console)) {
            throw Failure(exit_status::panicked,
                          "the guest kernel panicked:\n" +
                              panic_report(outcome_.console, artefacts_.vmlinux));
        }
        if (has_finding()) {
            throw Failure(exit_status::check_failed,
                          "the debug kernel found a fault:\n" +
                              finding_report(outcome_.console, artefacts_.vmlinux));
        }
        if (failed_step_) {
            throw Failure(failed_step_->status(), failed_step_->what() + console);
        }
        // A QEMU that had ended by itself was only seen late.
        if (exit.timed_out && exit.signal != 0) {
            throw Failure(exit_status::timed_out, "the run timed out" + console);
        }
        if (exit.status != 0) {
            const auto how = exit.signal != 0
                                 ? std::string("was ended by a signal: ") + strsignal(exit.signal)
                                 : "failed with status " + std::to_string(exit.status);
            throw std::runtime_error("QEMU " + how + quoted_log("It said", qemu_errors_));
        }
        if (!done_) {
            throw EndedEarly("the machine stopped before its job was done" +
                             quoted_log("QEMU said", qemu_errors_) + console);
        }
    }

    const MachineSpec& machine_;
    const Artefacts& artefacts_;
    const Job& job_;
    const JobWatcher& watcher_;
    std::set<std::string>& suspects_;
    std::vector<std::string> keys_;
    std::vector<std::size_t> saved_stages_; ///< and not yet in the cache
    SnapshotCache snapshots_;
    TemporaryDirectory folder_;
    EventDecoder link_events_;
    JobOutcome outcome_;
    std::string qemu_errors_;
    std::optional<Failure> failed_step_;
    bool resumed_ = false;
    bool began_measuring_ = false;
    bool done_ = false;
};

} // namespace

JobOutcome run_job(const MachineSpec& machine, const Artefacts& artefacts, const Job& job,
                   const JobWatcher& watcher) {
    require_room_for_kernel(machine, artefacts);
    std::set<std::string> suspects;
    for (std::size_t tries = 0; tries <= job.stages.size(); ++tries) {
        if (auto outcome = MachineRun(machine, artefacts, job, watcher, suspects).run()) {
            return std::move(*outcome);
        }
    }
    throw std::runtime_error("no snapshot loads; try --no-snapshots");
}

JobOutcome run_job(const MachineSpec& machine, const Job& job) {
    machine.profile.require_bootable();
    return run_job(machine, ArtefactBuilder().build(machine, job.packages), job);
}

std::vector<std::string> stage_keys(const MachineSpec& machine, const Artefacts& artefacts,
                                    const Job& job) {
    auto key = digest({std::to_string(snapshot_format_version), artefacts.identity(),
                       shell_line(qemu_command(machine, artefacts))});
    for (const auto& [name, contents] : qemu_input_files(machine, artefacts)) {
        key = digest({key, name, contents});
    }
    std::vector<std::string> keys;
    for (const auto& stage : job.stages) {
        keys.push_back(key = digest({key, stage.steps}));
    }
    return keys;
}

std::vector<std::string> snapshot_keys(const MachineSpec& machine, const Artefacts& artefacts,
                                       const Job& job) {
    const auto all_keys = stage_keys(machine, artefacts, job);
    std::vector<std::string> keys;
    for (std::size_t stage = 0; stage < job.stages.size(); ++stage) {
        if (job.stages[stage].snapshot && uses_snapshots(machine)) {
            keys.push_back(all_keys[stage]);
        }
    }
    return keys;
}

} // namespace handset
