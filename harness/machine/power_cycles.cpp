// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/power_cycles.hpp"

#include "base/units.hpp"
#include "harness/machine/disk_file.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/temporary.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

/// One phone, whose media passes from each boot to the next.
class PowerCycles {
public:
    PowerCycles(const MachineSpec& machine, const Artefacts& artefacts, Job job,
                const JobWatcher& watcher)
        : machine_(machine), artefacts_(artefacts), job_(std::move(job)), watcher_(watcher) {}

    JobOutcome run() {
        const auto& settings = machine_.profile.settings;
        std::optional<DiskFile> disk;
        if (!machine_.options.disk.empty()) {
            disk.emplace(machine_.options.disk,
                         artefacts_.versions.at("image") + " with /data on " +
                             settings.text("system.data_filesystem", "f2fs") + " over " +
                             settings.text("storage.interface", "ufs"));
            has_media_ = disk->unpack(next_media(), flash::Config::from(settings));
            job_.stages.back().steps += encode({{{{"do", "run"}, {"command", {"sync"}}}}});
        }
        std::optional<JobOutcome> outcome;
        while (!outcome) {
            outcome = boot();
        }
        if (cuts_made_ < machine_.options.power_cuts.size()) {
            say("the job ended before the power was to be cut, at " + time_of_next_cut());
        }
        if (disk) {
            disk->pack(media_);
        }
        outcome->events.insert(outcome->events.begin(), earlier_.begin(), earlier_.end());
        return std::move(*outcome);
    }

private:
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
        const auto take_event = [&](const Message& event) {
            const bool taken = watcher_.take_event && watcher_.take_event(event);
            if (!taken && event.is_event("output")) {
                output.push_back(event);
            }
            return taken;
        };
        const auto machine = next_machine();
        const auto report = media_ / "power-cut";
        try {
            // A cut between the job's end and the power-off still counts.
            auto outcome = run_job(machine, artefacts_, job_, {take_event, watcher_.stop});
            if (!fs::exists(report)) {
                return outcome;
            }
        } catch (const EndedEarly&) {
            if (!fs::exists(report)) {
                throw;
            }
        }
        fs::remove_all(used_media);
        earlier_.insert(earlier_.end(), output.begin(), output.end());
        note_cut(parse_json(read_file(report), report));
        return std::nullopt;
    }

    void note_cut(Json cut) {
        say("cut the power at " + time_of_next_cut() + ", losing " +
            format_quantity(cut.at("lost_bytes").get<double>(), Quantity::size) +
            " that the flash had not made durable; booting again");
        earlier_.push_back({{{"event", "power_cut"}, {"cut", std::move(cut)}}});
        ++cuts_made_;
    }

    const MachineSpec& machine_;
    const Artefacts& artefacts_;
    Job job_;
    const JobWatcher& watcher_;
    TemporaryDirectory folder_;
    fs::path media_;
    bool has_media_ = false;
    std::size_t media_count_ = 0, cuts_made_ = 0;
    Events earlier_;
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
    return PowerCycles(machine, artefacts, job, watcher).run();
}

Json describe_power_cuts(const Events& events) {
    auto cuts = Json::array();
    for (const auto& event : events) {
        if (event.is_event("power_cut")) {
            cuts.push_back(event.fields.at("cut"));
        }
    }
    return cuts;
}

} // namespace handset
