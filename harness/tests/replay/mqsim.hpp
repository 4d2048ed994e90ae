// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "harness/support/host.hpp"
#include "harness/traces/record.hpp"

namespace handset::test {

/// The geometry and NAND times of the drive that MQSim's own ssdconfig.xml describes.
extern const std::string_view mqsim_drive_profile;

/// Runs an MQSim executable on these requests. Its ssdconfig.xml must stand beside it.
Usage run_mqsim(const std::filesystem::path& executable,
                const std::vector<traces::Record>& records);

} // namespace handset::test
