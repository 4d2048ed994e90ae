// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "harness/report/html.hpp"
#include "harness/result/document.hpp"
#include "harness/study/baseline.hpp"
#include "harness/support/files.hpp"

namespace handset {

struct ReportOptions {
    bool json = false;
    bool csv = false;
    bool markdown = false;
    std::filesystem::path html = {};
    std::filesystem::path junit = {};
    std::filesystem::path baseline = {};
    std::optional<double> tolerance_percent = {};
    bool strict = false;
    /// In points: how far to either side each overall change's interval may reach. With it, the
    /// gate goes by intervals.
    std::optional<double> precision = {};
};

/// Prints and writes all that run, compare, sweep, report and rerun report.
class Reporter {
public:
    enum class Shape : std::uint8_t { one_run, side_by_side, grid };

    /// Reads the baseline and opens the files, so that a mistake shows before anything runs.
    explicit Reporter(const ReportOptions& options);

    /// Null without --baseline.
    Baseline* baseline() { return baseline_ ? &*baseline_ : nullptr; }
    /// Says how the runs differ from the baseline's, or refuses them. They need no outcomes yet.
    void check_setups(const Comparison& comparison) const;
    void check_setups(const std::vector<Plan>& plans) const;
    [[nodiscard]] std::vector<Check> judge(const Comparison& comparison) const;

    /// Puts the failure of a run into the reports.
    void add_failure(const FailedRun& failure);
    /// Returns the status of the check against the baseline.
    int report(const Comparison& comparison, Shape shape, const Timelines& timelines = {});
    /// Writes the failures alone, when there is nothing else to report.
    void write_junit();

private:
    void print(const Comparison& comparison, Shape shape) const;

    const ReportOptions& options_;
    std::optional<Baseline> baseline_;
    std::optional<AtomicFile> html_;
    std::optional<AtomicFile> junit_;
    std::vector<Check> checks_;
    std::vector<FailedRun> failures_;
};

} // namespace handset
