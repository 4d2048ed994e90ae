// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "harness/machine/job.hpp"

namespace handset {

/// Turns the events of all of a scenario's stages into the measured fields of a run's result:
/// latency_ms, apps, storage, memory, energy_mj, samples and records (docs/scenarios.md).
nlohmann::ordered_json summarize_run(const std::vector<Message>& events);

} // namespace handset
