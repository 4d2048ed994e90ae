// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/commands/reporting.hpp"

#include <iostream>

#include "base/errors.hpp"
#include "harness/report/html.hpp"
#include "harness/report/tables.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/status.hpp"

namespace handset {
namespace {

constexpr double default_tolerance_percent = 5;

} // namespace

void add_report_options(cli::Command& command, ReportOptions& options) {
    command.flag("--csv", options.csv, "Print the table as CSV");
    command.option("--html FILE", options.html, "Write a page with charts and timelines");
    command.option("--baseline FILE", options.baseline,
                   "Exit with 1 if a latency is worse than in this earlier --json result");
    command.parsed_option(
        "--tolerance PCT",
        [&options](const std::string& text) {
            cli::parse_argument(text.substr(0, text.size() - (text.ends_with('%') ? 1 : 0)),
                                options.tolerance_percent);
        },
        "By how many per cent it may be worse (default 5)");
    command.option("--junit FILE", options.junit, "Write a JUnit test report");
}

Reporter::Reporter(const ReportOptions& options, bool as_json)
    : options_(options), as_json_(as_json) {
    if (options.csv && as_json) {
        throw InputError("--csv and --json both print the result; choose one");
    }
    if (options.tolerance_percent && options.baseline.empty()) {
        throw InputError("--tolerance needs --baseline");
    }
    if (!options.baseline.empty()) {
        baseline_ = read_baseline(options.baseline);
    }
    if (!options.html.empty()) {
        html_.emplace(options.html);
    }
    if (!options.junit.empty()) {
        junit_.emplace(options.junit);
    }
}

void Reporter::add_failure(const std::string& command, const std::exception& error) {
    verdicts_.push_back({command, "run", Verdict::Outcome::broken, error.what()});
    failures_.push_back(
        {{"command", command}, {"status", exit_status_of(error)}, {"message", error.what()}});
}

int Reporter::report(const std::vector<Experiment>& experiments, const std::vector<Run>& runs,
                     Shape shape) {
    auto results = Json::array();
    for (const auto& run : runs) {
        results.push_back(run.result);
    }
    const Comparison comparison(results);
    print(comparison, std::move(results), shape);
    if (html_ && !runs.empty()) {
        html_->write(html_report(comparison, experiments, runs));
        html_->commit();
    }
    int status = exit_status::done;
    const double tolerance = options_.tolerance_percent.value_or(default_tolerance_percent);
    for (const auto& verdict : judge(comparison, baseline_, tolerance)) {
        if (verdict.outcome != Verdict::Outcome::passed) {
            const bool regressed = verdict.outcome == Verdict::Outcome::regressed;
            say((regressed ? "regressed: " : "not compared: ") + verdict.name + " in " +
                verdict.suite + ": " + verdict.detail);
            status = regressed ? exit_status::check_failed : status;
        }
        verdicts_.push_back(verdict);
    }
    if (baseline_ && status == exit_status::done) {
        say("no latency regressed from " + options_.baseline.string());
    }
    write_junit();
    return status;
}

void Reporter::write_junit() {
    if (junit_) {
        junit_->write(junit_report(verdicts_));
        junit_->commit();
    }
}

void Reporter::print(const Comparison& comparison, Json results, Shape shape) const {
    if (as_json_ && shape == Shape::one_run) {
        print_json(results.front());
    } else if (as_json_) {
        Json document{{"schema", result_schema}};
        document["runs"] = std::move(results);
        document["summary"] = comparison.summary();
        if (!failures_.empty()) {
            document["failures"] = failures_;
        }
        print_json(document);
    } else if (options_.csv) {
        std::cout << flat_table(comparison).csv();
    } else if (shape != Shape::grid) {
        std::cout << terminal_report(comparison);
    } else if (!results.empty()) {
        std::cout << caption(comparison) << "\n\n" << variant_table(comparison).text();
    }
    std::cout.flush();
}

} // namespace handset
