// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/dispatcher.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <condition_variable>
#include <list>
#include <set>
#include <thread>

#include "harness/machine/snapshots.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

std::size_t machines_at_once() {
    const auto chosen =
        environment_quantity("HANDSET_JOBS", Quantity::count, std::to_string(host_cores()));
    return static_cast<std::size_t>(std::clamp(chosen, 1.0, 1e6));
}

/// Runs that differ only in these ways touch much the same amount of memory.
std::string memory_kind(Experiment experiment) {
    experiment.seed = 1;
    experiment.with.clear();
    return command_line(experiment);
}

std::string short_name(const Experiment& experiment) {
    auto name = (experiment.command.empty() ? experiment.scenario : experiment.command.front()) +
                " on " + experiment.profile;
    if (!experiment.with.empty()) {
        name += " with " + join(experiment.with, ",");
    }
    return name + ", seed " + std::to_string(experiment.seed);
}

/// Hands out the plans in order, each when there is memory for it. One that would repeat what a
/// running machine is about to save waits for that snapshot, and lets later plans go first.
class Dispatcher {
public:
    Dispatcher(const std::vector<Plan>& plans, const RunHandlers& handlers)
        : plans_(plans), handlers_(handlers), progress_("running", plans.size()),
          stops_(plans.size()) {
        for (const auto& plan : plans) {
            waiting_.push_back(keys_.size());
            keys_.push_back(snapshot_keys(plan.machine, plan.artefacts, plan.job));
        }
    }

    void run() {
        progress_.update(0);
        {
            std::list<std::jthread> workers;
            const auto count = std::min<std::size_t>(machines_at_once(), plans_.size());
            while (workers.size() < count) {
                workers.emplace_back([this] { work(); });
            }
        }
        if (failure_) {
            std::rethrow_exception(failure_);
        }
    }

private:
    /// All that it may take, until a run of its kind has shown how much it does take.
    [[nodiscard]] std::uint64_t expected_bytes(const Plan& plan) const {
        const auto peak = peaks_.find(memory_kind(plan.experiment));
        return peak == peaks_.end() ? memory_bound_bytes(plan)
                                    : std::min(memory_bound_bytes(plan), peak->second * 3 / 2);
    }

    [[nodiscard]] bool awaits_snapshot(std::size_t index) const {
        const auto& keys = keys_[index];
        const auto shared = std::find_if(keys.rbegin(), keys.rend(), [this](const auto& key) {
            return running_keys_.contains(key);
        });
        return shared != keys.rend() &&
               snapshots_.has_room_for(memory_bound_bytes(plans_[index])) &&
               std::none_of(keys.rbegin(), shared + 1,
                            [this](const auto& key) { return snapshots_.contains(key); });
    }

    /// Gives nothing once there is no more to do.
    std::optional<std::size_t> take_next(std::unique_lock<std::mutex>& lock) {
        while (!waiting_.empty()) {
            const auto next =
                std::find_if_not(waiting_.begin(), waiting_.end(),
                                 [this](auto index) { return awaits_snapshot(index); });
            if (next != waiting_.end() &&
                (reserved_bytes_ == 0 ||
                 reserved_bytes_ + expected_bytes(plans_[*next]) <= available_bytes_)) {
                const auto index = *next;
                waiting_.erase(next);
                return index;
            }
            changed_.wait_for(lock, std::chrono::milliseconds(100));
        }
        return std::nullopt;
    }

    /// The earlier plans go on, so that which failure is reported does not depend on the host.
    void give_up_after(std::size_t failed) {
        std::erase_if(waiting_, [failed](auto index) { return index > failed; });
        for (auto index = failed; index < stops_.size(); ++index) {
            stops_[index].request_stop();
        }
    }

    void work() {
        std::unique_lock lock(mutex_);
        while (const auto next = take_next(lock)) {
            const auto index = *next;
            const auto bytes = expected_bytes(plans_[index]);
            reserved_bytes_ += bytes;
            running_keys_.insert(keys_[index].begin(), keys_[index].end());
            try {
                run_one(index, lock);
            } catch (...) {
                failure_ = std::current_exception();
                give_up_after(index);
            }
            reserved_bytes_ -= bytes;
            for (const auto& key : keys_[index]) {
                running_keys_.erase(running_keys_.find(key));
            }
            changed_.notify_all();
        }
    }

    void run_one(std::size_t index, std::unique_lock<std::mutex>& lock) {
        const auto& plan = plans_[index];
        Run run;
        std::exception_ptr error;
        lock.unlock();
        try {
            run = carry_out(plan, {.stop = stops_[index].get_token()});
        } catch (...) {
            error = std::current_exception();
        }
        lock.lock();
        if (stops_[index].stop_requested()) {
            return;
        }
        if (error) {
            progress_.announce(++finished_, short_name(plan.experiment) + " failed");
            handlers_.on_failure(index, error);
            return;
        }
        const auto& host = run.result.host.use;
        auto& peak = peaks_[memory_kind(plan.experiment)];
        peak = std::max(peak, static_cast<std::uint64_t>(host.peak_rss_mib) << 20);
        const auto news =
            fmt::format("{} took {:.1f} s", short_name(plan.experiment), host.seconds);
        handlers_.on_run(index, std::move(run));
        progress_.announce(++finished_, news);
    }

    const std::vector<Plan>& plans_;
    const RunHandlers& handlers_;
    const std::uint64_t available_bytes_ = host_available_bytes();
    Progress progress_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<std::stop_source> stops_;
    std::exception_ptr failure_;
    std::map<std::string, std::uint64_t> peaks_;
    SnapshotCache snapshots_;
    std::vector<std::vector<std::string>> keys_;
    std::multiset<std::string> running_keys_;
    std::list<std::size_t> waiting_;
    std::size_t finished_ = 0;
    std::uint64_t reserved_bytes_ = 0;
};

} // namespace

void dispatch(const std::vector<Plan>& plans, const RunHandlers& handlers) {
    Dispatcher(plans, handlers).run();
}

} // namespace handset
