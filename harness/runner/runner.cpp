// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/runner.hpp"

#include <fmt/core.h>

#include "harness/runner/dispatcher.hpp"
#include "harness/runner/slurm.hpp"
#include "harness/runner/store.hpp"
#include "harness/support/progress.hpp"

namespace handset {
namespace {

class Runner {
public:
    Runner(const std::vector<Plan>& plans, const RunnerOptions& options, bool keep_going)
        : plans_(plans), options_(options), keep_going_(keep_going), attempts_(plans.size()) {}

    std::vector<Attempt> run() {
        for (std::size_t index = 0; index < plans_.size(); ++index) {
            const auto& plan = plans_[index];
            if (!can_be_stored(plan) && (options_.resume || options_.slurm)) {
                throw InputError("--resume and --slurm cannot go with --disk or --copy-out, which "
                                 "change files of yours");
            }
            if (auto stored = options_.resume ? StoredRun(store_key(plan)).run() : std::nullopt) {
                take(index, std::move(*stored));
            } else {
                missing_.push_back(plan);
                places_.push_back(index);
            }
        }
        if (options_.resume || keep_going_) {
            say(fmt::format("{} of {} points are already done", plans_.size() - missing_.size(),
                            plans_.size()));
        }
        if (!missing_.empty()) {
            options_.slurm ? run_on_cluster() : run_here();
        }
        return std::move(attempts_);
    }

private:
    void take(std::size_t index, Run run) {
        run.result.experiment = plans_[index].experiment;
        if (!options_.keep_events && !run.result.experiment.timeline) {
            run.events = {};
        }
        attempts_[index] = std::move(run);
    }

    void run_here() {
        const auto on_run = [this](std::size_t place, Run run) {
            if (can_be_stored(missing_[place])) {
                StoredRun(store_key(missing_[place])).store(run);
            }
            take(places_[place], std::move(run));
        };
        const auto on_failure = [this](std::size_t place, const std::exception_ptr& thrown) {
            try {
                std::rethrow_exception(thrown);
            } catch (const std::exception& error) {
                if (!keep_going_) {
                    throw;
                }
                attempts_[places_[place]] = Failure(exit_status_of(error), error.what());
            }
        };
        dispatch(missing_, {on_run, on_failure});
    }

    void run_on_cluster() {
        run_on_slurm(missing_);
        for (std::size_t place = 0; place < missing_.size(); ++place) {
            const StoredRun stored(store_key(missing_[place]));
            if (auto run = stored.run()) {
                take(places_[place], std::move(*run));
                continue;
            }
            const auto failure = stored.failure().value_or(
                Failure(exit_status::failed, "its task left no result; see Slurm's log"));
            if (!keep_going_) {
                throw Failure(failure.status(),
                              command_line(missing_[place].experiment) + ": " + failure.what());
            }
            attempts_[places_[place]] = failure;
        }
    }

    const std::vector<Plan>& plans_;
    const RunnerOptions& options_;
    bool keep_going_;
    std::vector<Attempt> attempts_;
    std::vector<Plan> missing_;
    std::vector<std::size_t> places_; ///< of the missing ones, among all
};

} // namespace

std::vector<Attempt> attempt_plans(const std::vector<Plan>& plans, const RunnerOptions& options) {
    return Runner(plans, options, true).run();
}

std::vector<Run> run_plans(const std::vector<Plan>& plans, const RunnerOptions& options) {
    std::vector<Run> runs;
    for (auto& attempt : Runner(plans, options, false).run()) {
        runs.push_back(std::get<Run>(std::move(attempt)));
    }
    return runs;
}

std::vector<Run> run_experiments(const std::vector<Experiment>& experiments,
                                 const RunnerOptions& options) {
    return run_plans(plan_experiments(experiments), options);
}

} // namespace handset
