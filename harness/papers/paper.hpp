// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "harness/runner/runner.hpp"

/// A paper's folder defines `Findings reproduce_NAME(const Request&)` in this namespace, and its
/// meson.build adds NAME (with '_' for '-') to `papers`.
namespace handset::reproduce {

/// What the user asked of `handset reproduce`.
struct Request {
    bool quick = false; ///< fewer apps and rounds
    RunnerOptions runner = {};
    std::uint64_t seed = 1;
    MachineOptions machine = {};

    /// An experiment with this seed and these machine options.
    [[nodiscard]] Experiment experiment(const std::string& scenario, const std::string& profile,
                                        const std::vector<std::string>& with = {}) const;

    [[nodiscard]] std::vector<Run> run(const std::vector<Experiment>& experiments) const {
        return run_experiments(experiments, runner);
    }
};

/// A figure that the paper gives, beside ours.
struct Claim {
    std::string claim;
    std::string unit;
    double published = 0;
    double measured = 0;
    std::string command; ///< repeats the measurement; see command_line()
};

/// Measurements in one unit: a table in the terminal, and grouped bars on a page.
struct Figure {
    struct Series {
        std::string name;           ///< a column; name published values as such
        std::vector<double> values; ///< one for each category; NaN where there is none
    };

    std::string title;
    std::string unit;
    std::vector<std::string> categories = {}; ///< the rows
    std::vector<Series> series = {};

    /// Sets one value. Categories and series stand in the order of their first use.
    void set(const std::string& category, const std::string& series_name, double value);
};

struct Findings {
    std::vector<Claim> claims = {};
    std::vector<Figure> figures = {};
};

/// A number of a sample: a member, or a function.
using SampleFigure = std::function<double(const Sample&)>;
SampleFigure guest_counter(const std::string& name);
SampleFigure mechanism_counter(const std::string& mechanism, const std::string& name);
/// The figure of each sample in a series.
std::vector<double> sample_values(const Run& run, const SampleFigure& figure,
                                  const std::string& series = latency_series);

/// As in -48 for a time that falls from 100 to 52.
double percent_change(double baseline, double changed);
/// NaN if there are no values.
double mean_of(const std::vector<double>& values);

} // namespace handset::reproduce
