// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/calibrate/calibration.hpp"

#include <algorithm>

namespace handset::calibrate {
namespace {

std::size_t count_folds(const CalibrationPlan& plan) {
    if (!plan.held_out.empty() || plan.measurements.size() < 2) {
        return 0;
    }
    return std::min<std::size_t>(plan.folds, plan.measurements.size());
}

std::vector<Figure> validate_fold(const Profile& start, const CalibrationPlan& plan,
                                  std::size_t fold) {
    const auto count = plan.measurements.size();
    const auto stride = plan.folds == 1 ? std::min<std::size_t>(3, count) : count_folds(plan);
    std::vector<Measurement> seen;
    std::vector<Measurement> unseen;
    for (std::size_t index = 0; index < count; ++index) {
        (index % stride == stride - 1 - fold ? unseen : seen).push_back(plan.measurements[index]);
    }
    return figures_of(fit(start, seen, plan.options), unseen, plan.options.seed);
}

} // namespace

std::size_t count_fits(const CalibrationPlan& plan) {
    return count_folds(plan) + 1;
}

Calibration calibrate(const Profile& start, const CalibrationPlan& plan) {
    const auto seed = plan.options.seed;
    Calibration result;
    result.before = figures_of(start, plan.measurements, seed);
    if (result.before.empty()) {
        throw InputError("every measured service time is 0, so there is nothing to fit to");
    }
    for (std::size_t fold = 0; fold < count_folds(plan); ++fold) {
        std::ranges::move(validate_fold(start, plan, fold), std::back_inserter(result.held_out));
    }
    result.profile = fit(start, plan.measurements, plan.options);
    result.fitted = figures_of(result.profile, plan.measurements, seed);
    std::ranges::move(figures_of(result.profile, plan.held_out, seed),
                      std::back_inserter(result.held_out));
    return result;
}

} // namespace handset::calibrate
