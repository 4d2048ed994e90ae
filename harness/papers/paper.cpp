// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/papers/paper.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "harness/runner/points.hpp"

namespace handset::reproduce {
namespace {

StoredPoint place_of(const Plan& plan) {
    return StoredPoint(plan, "run-");
}

void store_run(const Plan& plan, const Run& run) {
    Json stored{{"schema", result_schema}, {"result", run.result}, {"events", Json::array()}};
    for (const Message& event : run.events) {
        stored["events"].push_back(event.fields);
    }
    place_of(plan).store(stored);
}

std::optional<Run> stored_run(const Plan& plan) {
    const auto stored = place_of(plan).result();
    if (!stored) {
        return std::nullopt;
    }
    Run run{.result = stored->at("result"), .events = {}};
    for (const Json& fields : stored->at("events")) {
        run.events.push_back({.fields = fields});
    }
    return run;
}

} // namespace

Experiment Request::experiment(const std::string& scenario, const std::string& profile,
                               const std::vector<std::string>& with) const {
    return {
        .scenario = scenario, .profile = profile, .with = with, .seed = seed, .machine = machine};
}

std::vector<Run> Request::run(const std::vector<Experiment>& experiments) const {
    auto plans = plan_experiments(experiments);
    std::vector<Run> runs(plans.size());
    std::vector<Plan> missing;
    std::vector<Run*> destinations;
    for (std::size_t index = 0; index < plans.size(); ++index) {
        if (auto stored = resume ? stored_run(plans[index]) : std::nullopt) {
            runs[index] = std::move(*stored);
        } else {
            missing.push_back(std::move(plans[index]));
            destinations.push_back(&runs[index]);
        }
    }
    const auto keep = [&](std::size_t place, Run finished) {
        store_run(missing[place], finished);
        *destinations[place] = std::move(finished);
    };
    carry_out_all(missing,
                  {keep, [](std::size_t, const auto& error) { std::rethrow_exception(error); }});
    return runs;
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
