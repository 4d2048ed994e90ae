// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "harness/result/outcome.hpp"

namespace handset {

/// One number of a run, if the run has it.
using Figure = std::function<std::optional<double>(const Outcome&)>;

/// Stands for an app's name, where a figure is of the whole run.
inline const std::string all_apps;

/// That of a whole command is the time that it ran.
Figure mean_latency(const std::string& app);
/// A percentile is given only of two samples or more.
Figure latency_figure(const std::string& app, double Stats::*figure,
                      const std::string& series = latency_series);
Figure sample_count(const std::string& app);
/// Such as the app's mean number of requests.
Figure app_figure(const std::string& app, double AppOutcome::*figure);
Figure time_spent(const std::string& app, double TimeSplit::*part);
Figure mean_metric(const std::string& name);
/// A counter of the whole run, such as one of `storage`.
Figure counter_figure(Readings Outcome::*group, const Counter& counter);

} // namespace handset
