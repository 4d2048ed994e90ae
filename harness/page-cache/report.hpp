// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/page-cache/costs.hpp"
#include "harness/support/json_fwd.hpp"

namespace handset::cache {

/// Runs of one trace.
struct Report {
    std::vector<Outcome> outcomes;
    std::uint64_t footprint = 0;
    Costs costs;
    Seconds duration{};

    /// One run's fields, or {"schema", "runs"} if there are several.
    [[nodiscard]] Json json() const;
    [[nodiscard]] std::string text() const;
};

/// In percent. NaN if there were no accesses.
double hit_percent(const Tally& tally);

} // namespace handset::cache
