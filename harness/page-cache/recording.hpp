// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>

#include "devices/memory/counters.hpp"
#include "harness/result/outcome.hpp"

namespace handset::cache {

/// The name in `--with` that records a run's requests to the page cache.
inline constexpr auto recording_mechanism = "page-trace";

struct Recording {
    std::string csv;
    memory::Seconds duration{};
};

/// Takes the page trace out of a run that had that mechanism.
Recording take_recording(handset::Outcome& outcome);

} // namespace handset::cache
