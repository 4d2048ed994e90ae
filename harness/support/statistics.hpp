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
    /// Whether the figure is worth printing: a percentile of one sample is not.
    [[nodiscard]] bool tells(double Stats::*figure) const {
        return count > (figure == &Stats::p50 || figure == &Stats::p99 ? 1 : 0);
    }
};

/// With a count of 0 the other fields are null.
void to_json(Json& json, const Stats& stats);
void from_json(const Json& json, Stats& stats);

/// A mean, and the half-width of its 95% interval by Student's t. One sample has no interval.
struct Interval {
    double mean = 0;
    std::optional<double> margin;

    /// There must be a sample.
    static Interval of(const std::vector<double>& samples);

    /// As in "12.3 ± 0.4".
    [[nodiscard]] std::string text(int decimals) const;

    void fields(auto& visit) {
        visit("mean", mean);
        visit("ci95", margin);
    }
};

/// How far one mean lies from a baseline's, in per cent of that, with a 95% interval that counts
/// the noise of both. It is worked out for the logarithm of their ratio, so it is lopsided when it
/// is wide, and never reaches -100%.
struct Change {
    double mean = 0;
    /// All three are there, or none is. The margin is half of the width.
    std::optional<double> margin = {}, low = {}, high = {};

    /// Samples go in pairs by position, so what a seed does to both sides is not noise.
    /// Gives nothing for a change from 0.
    static std::optional<Change> paired(const std::vector<double>& baseline,
                                        const std::vector<double>& changed);
    /// By Welch's method. A side with one sample is taken to be as noisy as the other.
    static std::optional<Change> unpaired(const std::vector<double>& baseline,
                                          const std::vector<double>& changed);

    [[nodiscard]] bool is_above(double percent) const { return low && *low > percent; }
    [[nodiscard]] bool is_below(double percent) const { return high && *high < percent; }
    /// As in "-12.3% ± 0.4", or "-90.0% (-97.0 to -66.7)" if it is lopsided.
    [[nodiscard]] std::string text() const;

    void fields(auto& visit) {
        visit("mean", mean);
        visit("ci95", margin);
        visit("low", low);
        visit("high", high);
    }
};

} // namespace handset
