// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/study/reporter.hpp"

#include <iostream>

#include "base/errors.hpp"
#include "harness/report/tables.hpp"
#include "harness/support/progress.hpp"

namespace handset {
namespace {

/// Empty for one that there is nothing to say of.
std::string heading_of(const Check& check) {
    switch (check.outcome) {
    case Check::Outcome::regressed:
        return "regressed";
    case Check::Outcome::improved:
        return "improved";
    case Check::Outcome::skipped:
        return "not compared";
    default:
        return check.is_sure ? "" : "inconclusive";
    }
}

} // namespace

Reporter::Reporter(const ReportOptions& options) : options_(options) {
    if (int{options.csv} + int{options.json} + int{options.markdown} > 1) {
        throw InputError("--csv, --json and --markdown each print the result; choose one");
    }
    if (options.baseline.empty() && (options.tolerance_percent || options.strict)) {
        throw InputError(std::string(options.strict ? "--strict" : "--tolerance") +
                         " needs --baseline");
    }
    if (!options.baseline.empty()) {
        baseline_.emplace(options.baseline);
    }
    if (!options.html.empty()) {
        html_.emplace(options.html);
    }
    if (!options.junit.empty()) {
        junit_.emplace(options.junit);
    }
}

void Reporter::check_setups(const Comparison& comparison) const {
    if (baseline_) {
        baseline_->tell_differences(comparison, !options_.precision, options_.strict);
    }
}

void Reporter::check_setups(const std::vector<Plan>& plans) const {
    std::vector<Result> blanks;
    for (const auto& plan : plans) {
        blanks.push_back(plan.blank_result());
    }
    check_setups(Comparison(std::move(blanks)));
}

std::vector<Check> Reporter::judge(const Comparison& comparison) const {
    GateRules rules{.by_interval = options_.precision.has_value()};
    rules.tolerance_percent = options_.tolerance_percent.value_or(rules.tolerance_percent);
    return handset::judge(comparison, baseline_ ? &baseline_->comparison() : nullptr, rules);
}

void Reporter::add_failure(const FailedRun& failure) {
    checks_.push_back({failure.command, "run", Check::Outcome::broken, failure.message});
    failures_.push_back(failure);
}

int Reporter::report(const Comparison& comparison, Shape shape, const Timelines& timelines) {
    print(comparison, shape);
    if (html_ && !comparison.results.empty()) {
        html_->write(html_report(comparison, timelines));
        html_->commit();
    }
    int status = exit_status::done;
    for (const auto& check : judge(comparison)) {
        if (const auto heading = heading_of(check); !heading.empty()) {
            say(heading + ": " + check.name + " in " + check.suite + ": " + check.detail);
        }
        status = check.outcome == Check::Outcome::regressed ? exit_status::check_failed : status;
        checks_.push_back(check);
    }
    if (baseline_ && status == exit_status::done) {
        say("no latency regressed from " + options_.baseline.string());
    }
    write_junit();
    return status;
}

void Reporter::write_junit() {
    if (junit_) {
        junit_->write(junit_report(checks_));
        junit_->commit();
    }
}

void Reporter::print(const Comparison& comparison, Shape shape) const {
    if (options_.json) {
        std::cout << (shape == Shape::one_run ? result_document(comparison.results.front())
                                              : comparison_document(comparison, failures_));
    } else if (options_.csv) {
        std::cout << flat_table(comparison).csv();
    } else if (!comparison.results.empty()) {
        std::cout << printed_report(comparison,
                                    shape == Shape::grid ? Layout::grid : Layout::side_by_side,
                                    options_.markdown ? Markup::markdown : Markup::terminal);
    }
    std::cout.flush();
}

} // namespace handset
