// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "harness/support/json_fwd.hpp"

namespace handset {

/// A result's STATS. Percentiles are by nearest rank, so each is one of the samples.
struct Stats {
    std::uint64_t count = 0;
    double mean = 0;
    double p50 = 0;
    double p99 = 0;
    double max = 0;

    static Stats of(std::vector<double> samples);
};

/// Lets a Stats be assigned to a Json. With a count of 0 the other fields are null.
void to_json(Json& json, const Stats& stats);

/// A mean, and the half-width of its 95% interval by Student's t. One sample has no interval.
struct Interval {
    double mean = 0;
    std::optional<double> margin;

    /// There must be a sample.
    static Interval of(const std::vector<double>& samples);
    /// The change from the baseline's mean in per cent. Samples are paired by position (seed).
    static Interval of_change(const std::vector<double>& baseline,
                              const std::vector<double>& changed);

    [[nodiscard]] bool excludes_zero() const;
    /// As in "12.3 ± 0.4".
    [[nodiscard]] std::string text(int decimals) const;
    /// As in "-12.3% ± 0.4".
    [[nodiscard]] std::string change_text() const;
};

/// {"mean", "ci95"}, where ci95 is the margin or null.
void to_json(Json& json, const Interval& interval);

} // namespace handset
