// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "base/settings.hpp"
#include "harness/machine/job.hpp"

namespace handset {

/// Turns the events of all of a scenario's stages into the measured fields of a run's result:
/// latency_ms, apps, storage, memory, energy_mj, samples and records (docs/scenarios.md).
Json summarize_run(const Events& events, const Settings& profile);

} // namespace handset
