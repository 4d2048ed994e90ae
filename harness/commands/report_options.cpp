// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/commands/report_options.hpp"

namespace handset {

void add_report_options(cli::Command& command, ReportOptions& options) {
    command.flag("--csv", options.csv, "Print the table as CSV");
    command.flag("--markdown", options.markdown, "Print the table as Markdown");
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
    command.flag("--strict", options.strict,
                 "Exit with 2 if more than the kernel and the settings differ from the baseline's");
    command.option("--junit FILE", options.junit, "Write a JUnit test report");
}

void add_runner_options(cli::Command& command, RunnerOptions& options) {
    command.flag("--resume", options.resume, "Make only the runs whose results the cache lacks");
    command.flag("--slurm", options.slurm, "Send the runs to a cluster as a job array");
}

void add_study_options(cli::Command& command, StudyOptions& options) {
    command.option("--repeat N", options.repeat,
                   "Run N seeds in a row, and report means with 95% intervals");
    command.option("--precision POINTS", options.report.precision,
                   "Add seeds, up to --repeat (default " + std::to_string(default_most_seeds) +
                       "), until each overall change is known to ± POINTS and the gate is sure");
    add_report_options(command, options.report);
    add_runner_options(command, options.runner);
}

} // namespace handset
