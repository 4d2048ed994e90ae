// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>

#include "harness/calibrate/accuracy.hpp"
#include "harness/calibrate/calibration.hpp"
#include "harness/support/host.hpp"
#include "harness/support/json_fwd.hpp"

namespace handset::calibrate {

Json calibration_json(const Profile& start, const Calibration& result, const HostMeter& host);
std::string calibration_text(const Profile& start, const Calibration& result);

Json accuracy_json(const Accuracy& accuracy, const HostMeter& host);
std::string accuracy_text(const Accuracy& accuracy);

} // namespace handset::calibrate
