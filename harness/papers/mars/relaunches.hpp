// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/result/result.hpp"

namespace handset::reproduce::mars {

/// What one run of the `relaunch` scenario shows. A figure that does not apply is NaN.
struct Relaunches {
    double relaunch_ms = 0;
    double alive_percent = 0;
    double swapped_mb = 0;
    double area_full_percent = 0;

    // While an app was being relaunched
    double swap_in_mb = 0;
    /// Over the time for which the flash had a command outstanding.
    double swap_in_mb_per_s = 0;
    double mean_read_kb = 0;
    double mean_read_ms = 0;
    /// The upper bound of the device's histogram bucket, so up to a quarter too high.
    double worst_read_ms = 0;
    double written_during_mb = 0;

    // For each relaunch, with the use that follows it
    double written_mb = 0;
    double collected_mb = 0;
    double energy_joules = 0;
    double background_collection_swap_in_mb = 0;
    /// At the paper's 100 relaunches a day (section 4.5), and with no other writes.
    double flash_life_years = 0;

    static Relaunches of(const Result& result);
};

/// The scenario with apps of a third of the size, and fewer of them.
void scale_down(Experiment& experiment);

/// Throws unless every check of the apps' state gave the same answer in both runs.
void require_same_state(const Result& baseline, const Result& changed);

} // namespace handset::reproduce::mars
