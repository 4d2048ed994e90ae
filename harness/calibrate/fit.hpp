// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "harness/calibrate/measurement.hpp"

namespace handset::calibrate {

struct FitOptions {
    /// The keys that may move.
    std::vector<std::string> keys;
    /// How many sets of values to try.
    unsigned trials = 0;
    std::uint64_t seed = 1;
    std::function<void()> after_trial = [] {};
};

/// The costs that a profile sets and does not mark as published. Geometry and sizes stay.
std::vector<std::string> usual_keys_to_fit(const Profile& profile);
/// Throws an InputError unless the key is a number of the flash model that the profile sets.
void require_fittable(const Profile& profile, const std::string& key);

/// Moves the keys to where the model best matches the measurements, and marks them as fitted.
/// A key on which no measurement depends is left as it is. No rate goes below a measured one.
Profile fit(const Profile& start, const std::vector<Measurement>& measurements,
            const FitOptions& options);

/// A sentence for each of the profile's rates that is below what was measured to go over it.
std::vector<std::string> rates_ruled_out(const Profile& profile,
                                         const std::vector<Measurement>& measurements);

std::vector<Figure> figures_of(const Profile& profile, const std::vector<Measurement>& measurements,
                               std::uint64_t seed);

} // namespace handset::calibrate
