// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/study/study.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/report/trace.hpp"
#include "harness/study/precision.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

unsigned most_seeds(const StudyOptions& options) {
    return options.repeat.value_or(options.report.precision ? default_most_seeds : 1);
}

/// Of the seeds of each variant, those from the `first`, counting from 0, to before the `last`.
std::vector<Experiment> experiments_between(const std::vector<Experiment>& variants,
                                            const StudyOptions& options, unsigned first,
                                            unsigned last) {
    std::vector<Experiment> experiments;
    for (const auto& variant : variants) {
        for (auto index = first; index < last; ++index) {
            auto& experiment = experiments.emplace_back(variant);
            experiment.seed += index;
            experiment.timeline =
                !options.trace.empty() || (!options.report.html.empty() && index == 0);
        }
    }
    return experiments;
}

/// The figures of a command that failed are not worth a table.
void require_success_of_command(const Result& result) {
    if (const int status = result.outcome.status.value_or(0); status != 0) {
        throw Failure(status, fmt::format("with seed {}, the command ended with status {}\n{}",
                                          result.experiment.seed, status,
                                          last_lines(result.outcome.errors, 10)));
    }
}

class Study {
public:
    Study(const std::vector<Experiment>& variants, const StudyOptions& options, Reporter& reporter)
        : variants_(variants), options_(options), reporter_(reporter), runs_(variants.size()) {}

    /// Returns all the results so far, variants outermost.
    Comparison run(const std::vector<Plan>& plans) {
        auto runs = run_plans(plans, options_.runner);
        for (std::size_t index = 0; index < runs.size(); ++index) {
            runs_[index * variants_.size() / runs.size()].push_back(std::move(runs[index]));
        }
        std::vector<Result> results;
        for (const auto& of_variant : runs_) {
            for (const auto& run : of_variant) {
                require_success_of_command(run.result);
                results.push_back(run.result);
            }
        }
        return Comparison(std::move(results));
    }

    Comparison run_to_precision(Comparison comparison, double points) {
        for (auto* baseline = reporter_.baseline();;) {
            if (baseline != nullptr) {
                baseline->add_seeds_of(comparison, options_.runner);
            }
            const auto doubt =
                remaining_doubt(comparison, baseline != nullptr ? &baseline->comparison() : nullptr,
                                reporter_.judge(comparison), points);
            const auto done = static_cast<unsigned>(runs_.front().size());
            if (doubt.empty()) {
                return comparison;
            }
            if (done >= most_seeds(options_)) {
                say(fmt::format("after {} seeds, which is --repeat's limit, {}", done, doubt));
                return comparison;
            }
            const auto next = std::min(next_seed_count(done), most_seeds(options_));
            say(fmt::format("after {} seeds {}; going on to {}", done, doubt, next));
            comparison =
                run(plan_experiments(experiments_between(variants_, options_, done, next)));
        }
    }

    [[nodiscard]] Timelines timelines() const {
        Timelines all;
        for (std::size_t variant = 0; variant < runs_.size(); ++variant) {
            if (const auto& first = runs_[variant].front(); first.result.experiment.timeline) {
                all.try_emplace(variant * runs_[variant].size(), first);
            }
        }
        return all;
    }

    [[nodiscard]] const Run& first_run() const { return runs_.front().front(); }

private:
    const std::vector<Experiment>& variants_;
    const StudyOptions& options_;
    Reporter& reporter_;
    std::vector<std::vector<Run>> runs_; ///< by variant
};

} // namespace

std::vector<Experiment> first_experiments(const std::vector<Experiment>& variants,
                                          const StudyOptions& options) {
    const auto seeds = most_seeds(options);
    if (seeds == 0 || variants.size() * seeds > max_experiments) {
        throw InputError("--repeat: must make from 1 to " + std::to_string(max_experiments) +
                         " runs");
    }
    const auto& first = variants.front();
    if (variants.size() * seeds > 1 && !(options.trace.empty() && first.copies_out.empty())) {
        throw InputError("--trace and --copy-out are for a single run");
    }
    if (!options.report.precision) {
        return experiments_between(variants, options, 0, seeds);
    }
    if (*options.report.precision <= 0 || seeds < 2) {
        throw InputError("--precision must be above 0, and --repeat must allow it 2 seeds or more");
    }
    return experiments_between(variants, options, 0, std::min(next_seed_count(0), seeds));
}

int conduct_study(const std::vector<Experiment>& variants, const StudyOptions& options,
                  Reporter::Shape shape) {
    const auto experiments = first_experiments(variants, options);
    Reporter reporter(options.report);
    std::optional<AtomicFile> trace;
    if (!options.trace.empty()) {
        trace.emplace(options.trace);
    }
    Study study(variants, options, reporter);
    Comparison comparison({});
    try {
        const auto plans = plan_experiments(experiments);
        reporter.check_setups(plans);
        comparison = study.run(plans);
        if (const auto points = options.report.precision) {
            comparison = study.run_to_precision(std::move(comparison), *points);
        }
    } catch (const std::exception& error) {
        reporter.add_failure({variants.front().work(), exit_status_of(error), error.what()});
        reporter.write_junit();
        throw;
    }
    // The result comes first, so that it is not lost if the trace does not fit on the disk.
    const int status = reporter.report(comparison, shape, study.timelines());
    if (trace) {
        write_trace(study.first_run(), *trace);
        trace->commit();
    }
    return status;
}

int conduct_sweep(const std::vector<Experiment>& points, const StudyOptions& options) {
    Reporter reporter(options.report);
    const auto plans = plan_experiments(points);
    reporter.check_setups(plans);
    auto attempts = attempt_plans(plans, options.runner);
    std::vector<Result> results;
    int worst_status = exit_status::done;
    for (std::size_t index = 0; index < attempts.size(); ++index) {
        if (const auto* failure = std::get_if<Failure>(&attempts[index])) {
            const auto command = command_line(points[index]);
            say("failed: " + command + '\n' + failure->what());
            reporter.add_failure({command, failure->status(), failure->what()});
            worst_status = std::max(worst_status, failure->status());
        } else {
            results.push_back(std::move(std::get<Run>(attempts[index]).result));
        }
    }
    return std::max(worst_status,
                    reporter.report(Comparison(std::move(results)), Reporter::Shape::grid));
}

} // namespace handset
