// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "devices/profiles/profile.hpp"

namespace handset {

inline constexpr unsigned max_cores = 32;

/// The clusters under [cpu], slowest first. Throws a SettingError.
std::vector<Cluster> clusters_from(const Settings& settings);

} // namespace handset
