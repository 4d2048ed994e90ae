// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>

#include "harness/replay/replay.hpp"
#include "harness/support/host.hpp"
#include "harness/support/json_fwd.hpp"

namespace handset::replay {

Json replay_json(const ReplayResult& result, const HostMeter& host);
std::string replay_text(const ReplayResult& result);

} // namespace handset::replay
