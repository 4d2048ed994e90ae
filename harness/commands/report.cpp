// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/commands/report_options.hpp"
#include "harness/result/differences.hpp"
#include "harness/support/progress.hpp"

namespace handset {
namespace {

constexpr std::size_t most_columns = 8;

struct SavedReportOptions {
    std::vector<std::filesystem::path> files;
    ReportOptions report;
};

/// Results of one command differ only as their labels say, but those of two files may not.
void tell_of_other_differences(const Comparison& comparison) {
    for (const auto& variant : comparison.variants) {
        const auto& before = variant.baseline ? comparison.variants[*variant.baseline] : variant;
        if (before.file == variant.file) {
            continue;
        }
        const auto found = differences(*before.results.front(), *variant.results.front());
        if (const auto others = in_words(found, false); !others.empty()) {
            say(variant.label + " differs from " + before.label + " in " + others);
        }
    }
}

int report_saved_results(const SavedReportOptions& options) {
    Reporter reporter(options.report);
    std::vector<Result> results;
    std::vector<std::string> files;
    bool is_one_run = false;
    for (const auto& file : options.files) {
        auto saved = read_results(file);
        is_one_run = saved.is_one_run && results.empty();
        files.insert(files.end(), saved.runs.size(), file);
        std::ranges::move(saved.runs, std::back_inserter(results));
        for (const auto& failure : saved.failures) {
            say(file.string() + " has a run that failed: " + failure.command);
            reporter.add_failure(failure);
        }
    }
    const Comparison comparison(std::move(results), files);
    tell_of_other_differences(comparison);
    reporter.check_setups(comparison);
    using enum Reporter::Shape;
    return reporter.report(comparison, is_one_run                                  ? one_run
                                       : comparison.variants.size() > most_columns ? grid
                                                                                   : side_by_side);
}

} // namespace

void add_report_command(cli::Program& program) {
    auto& command =
        program.add_command("report", "Show saved results side by side, and run nothing");
    auto& options = command.state<SavedReportOptions>();
    command.option("RESULT", options.files, "What run, compare or sweep printed with --json")
        .required();
    command.flag("--json", options.report.json, "Print the result as JSON");
    add_report_options(command, options.report);
    command.on_run([&options] { return report_saved_results(options); });
}

} // namespace handset
