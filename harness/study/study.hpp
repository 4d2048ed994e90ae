// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "harness/study/reporter.hpp"

/// A study is some variants of an experiment, each run with the same seeds, and then reported.
namespace handset {

/// How many seeds --precision goes up to without --repeat. Swap-heavy runs scatter by about 14%,
/// and it takes this many of them to tell a loss of 10% from none.
inline constexpr unsigned default_most_seeds = 100;

struct StudyOptions {
    ReportOptions report = {};
    RunnerOptions runner = {.keep_events = false};
    std::optional<unsigned> repeat = {};
    std::filesystem::path trace = {};
};

/// The experiments that the study begins with: variants outermost, then seeds.
std::vector<Experiment> first_experiments(const std::vector<Experiment>& variants,
                                          const StudyOptions& options);

/// Runs and reports it. Returns the exit status, or throws the first failure of a run.
int conduct_study(const std::vector<Experiment>& variants, const StudyOptions& options,
                  Reporter::Shape shape);

/// Runs every point of a grid, whichever fail, and reports them. Returns the highest status.
int conduct_sweep(const std::vector<Experiment>& points, const StudyOptions& options);

} // namespace handset
