// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "harness/support/files.hpp"
#include "harness/support/json_fwd.hpp"
#include "harness/support/process.hpp"
#include "harness/support/temporary.hpp"

namespace handset::test {

/// How to start the built program, for a test that changes the environment or sends a signal.
ProcessSpec handset_process(const std::vector<std::string>& arguments);
/// Runs the built program as a user would, and gives its status, output and errors.
Captured run_handset(const std::vector<std::string>& arguments, const std::string& input = {});
/// Adds --json and parses the output. Throws, with the program's errors, unless the status is 0.
Json handset_json(std::vector<std::string> arguments);
/// The result with every "host" removed: the part that must repeat exactly.
Json without_host(Json result);
/// A file of the reference data in HANDSET_SHARED, if it is there.
std::optional<std::filesystem::path> shared_file(const std::filesystem::path& relative);

} // namespace handset::test
