// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>

#include "harness/calibrate/calibration.hpp"
#include "harness/support/json_fwd.hpp"

namespace handset::calibrate {

/// Everything but "host".
Json calibration_json(const Profile& start, const Calibration& result);
std::string calibration_text(const Profile& start, const Calibration& result);

/// To about four digits, and never with an exponent.
std::string figure_text(double value);
std::string error_text(double error);

} // namespace handset::calibrate
