// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "base/settings.hpp"
#include "harness/result/outcome.hpp"

namespace handset {

/// Turns the events of all of a job's stages into what came of it.
Outcome summarize_run(const Events& events, const Settings& profile);

} // namespace handset
