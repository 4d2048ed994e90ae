// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <map>

#include "harness/calibrate/measurement.hpp"

namespace handset::calibrate {

/// Values of some of a profile's keys.
using KeyValues = std::map<std::string, double, std::less<>>;

/// The least that a bus's rate can be, since a measured throughput went over it.
KeyValues least_rates(const Profile& profile, const std::vector<Measurement>& measurements);

/// Guesses that the measurements imply, for a search to start from besides the profile's own
/// values. `figures` are the measurements' on the profile.
std::vector<KeyValues> implied_values(const Profile& profile,
                                      const std::vector<Measurement>& measurements,
                                      const std::vector<Figure>& figures);

} // namespace handset::calibrate
