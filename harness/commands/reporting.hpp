// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "harness/cli/program.hpp"
#include "harness/report/gate.hpp"
#include "harness/result/experiment.hpp"
#include "harness/support/files.hpp"

namespace handset {

struct ReportOptions {
    bool csv = false;
    std::filesystem::path html;
    std::filesystem::path junit;
    std::filesystem::path baseline;
    std::optional<double> tolerance_percent;
};

void add_report_options(cli::Command& command, ReportOptions& options);

/// Prints and writes all that run, compare and sweep report.
class Reporter {
public:
    enum class Shape { one_run, side_by_side, grid };

    /// Reads the baseline and opens the files, so that a mistake shows before anything runs.
    Reporter(const ReportOptions& options, bool as_json);

    /// Puts the failure of a run into the reports.
    void add_failure(const std::string& command, const std::exception& error);
    /// Returns the status of the check against the baseline.
    int report(const std::vector<Experiment>& experiments, const std::vector<Run>& runs,
               Shape shape);
    /// Writes the failures alone, when there is nothing else to report.
    void write_junit();

private:
    void print(const Comparison& comparison, Json results, Shape shape) const;

    const ReportOptions& options_;
    bool as_json_;
    std::optional<Comparison> baseline_;
    std::optional<AtomicFile> html_;
    std::optional<AtomicFile> junit_;
    std::vector<Verdict> verdicts_;
    Json failures_;
};

} // namespace handset
