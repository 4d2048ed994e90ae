// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>

#include "devices/memory/counters.hpp"
#include "harness/support/json_fwd.hpp"

namespace handset::cache {

/// The name in `--with` that records a run's requests to the page cache.
inline constexpr auto recording_mechanism = "page-trace";

struct Recording {
    std::string csv;
    memory::Seconds duration{};
};

/// The page trace in the result of a run that had that mechanism.
Recording recording_in(const Json& result);

} // namespace handset::cache
