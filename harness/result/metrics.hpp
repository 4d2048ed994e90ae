// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/result/result.hpp"

namespace handset {

/// Throws an InputError unless the text is NAME=REGEX with a group, NAME:higher=REGEX,
/// NAME:lower=REGEX, or the name of one of fio's figures.
void check_metric(const std::string& text);

/// Whether the apps' output is needed: for --metric, or because one is fio with JSON output.
bool wants_output(const Experiment& experiment);

/// The experiment's metrics, and fio's if an output is its JSON report, over all that the command
/// or the measured steps printed. Throws an InputError for one that matches nothing.
Named<Stats> find_metrics(const Experiment& experiment, const Outcome& outcome,
                          const Events& events);

/// As the experiment says, or else by the name: less is better of a time, a size or a count of
/// faults, and more of anything else.
bool more_is_better(const Experiment& experiment, const std::string& name);

} // namespace handset
