// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/replay/replay.hpp"

namespace handset::replay {

/// What in a result suggests that the trace was misread, or is not for a device like this one.
/// `open_loop` says whether requests arrived at the trace's own times.
std::vector<std::string> doubts_about(const ReplayResult& result, bool open_loop);

} // namespace handset::replay
