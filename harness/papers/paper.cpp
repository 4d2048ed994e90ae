// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/papers/paper.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace handset::reproduce {

Experiment Request::experiment(const std::string& scenario, const std::string& profile,
                               const std::vector<std::string>& with) const {
    return {
        .scenario = scenario, .profile = profile, .with = with, .seed = seed, .machine = machine};
}

SampleFigure guest_counter(const std::string& name) {
    return [name](const Sample& sample) { return sample.guest(name); };
}

SampleFigure mechanism_counter(const std::string& mechanism, const std::string& name) {
    return [=](const Sample& sample) { return sample.of_mechanism(mechanism, name); };
}

std::vector<double> sample_values(const Run& run, const SampleFigure& figure,
                                  const std::string& series) {
    std::vector<double> values;
    for (const Sample& sample : run.result.outcome.samples) {
        if (sample.series == series) {
            values.push_back(figure(sample));
        }
    }
    return values;
}

void Figure::set(const std::string& category, const std::string& series_name, double value) {
    const std::size_t row = std::ranges::find(categories, category) - categories.begin();
    if (row == categories.size()) {
        categories.push_back(category);
    }
    if (std::ranges::find(series, series_name, &Series::name) == series.end()) {
        series.push_back({series_name, {}});
    }
    for (Series& column : series) {
        column.values.resize(categories.size(), std::nan(""));
        if (column.name == series_name) {
            column.values[row] = value;
        }
    }
}

double percent_change(double baseline, double changed) {
    return 100 * (changed - baseline) / baseline;
}

double mean_of(const std::vector<double>& values) {
    if (values.empty()) {
        return std::nan("");
    }
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

} // namespace handset::reproduce
