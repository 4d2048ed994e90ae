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
                 "Exit with 2 if more than the kernel, --with, --set and --param differs from it");
    command.option("--junit FILE", options.junit, "Write a JUnit test report");
}

void add_runner_options(cli::Command& command, RunnerOptions& options) {
    command.flag("--resume", options.resume, "Make only the runs whose results the cache lacks");
    command.flag("--slurm", options.slurm, "Send the runs to a cluster as a job array");
}

} // namespace handset
