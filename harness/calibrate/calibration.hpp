// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "harness/calibrate/fit.hpp"

namespace handset::calibrate {

struct CalibrationPlan {
    std::vector<Measurement> measurements;
    /// Never fitted. If there are any, they alone judge the fit.
    std::vector<Measurement> held_out;
    /// 1 holds out every third measurement. More makes that many fits, which between them hold out
    /// every measurement once. 0 holds out none.
    unsigned folds = 1;
    FitOptions options;
};

struct Calibration {
    /// Fitted to all the measurements.
    Profile profile;
    std::vector<Figure> before;
    std::vector<Figure> fitted;
    /// Each comes from a fit that did not see it. Empty if there was too little to hold any out.
    std::vector<Figure> held_out;
};

/// How many fits calibrate() makes.
std::size_t count_fits(const CalibrationPlan& plan);

Calibration calibrate(const Profile& start, const CalibrationPlan& plan);

} // namespace handset::calibrate
