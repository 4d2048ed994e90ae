// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/cli/program.hpp"
#include "harness/study/study.hpp"

namespace handset {

/// Adds the options that choose what is printed and written, and the gate's, but not --json.
void add_report_options(cli::Command& command, ReportOptions& options);
/// Adds --resume and --slurm.
void add_runner_options(cli::Command& command, RunnerOptions& options);
/// Adds all of those, and --repeat and --precision.
void add_study_options(cli::Command& command, StudyOptions& options);

} // namespace handset
