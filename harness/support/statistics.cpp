// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/statistics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "harness/support/json.hpp"
#include "harness/support/student.hpp"

namespace handset {
namespace {

double count_of(const std::vector<double>& samples) {
    return static_cast<double>(samples.size());
}

double mean_of(const std::vector<double>& samples) {
    if (samples.empty()) {
        throw std::invalid_argument("a mean needs a sample");
    }
    return std::accumulate(samples.begin(), samples.end(), 0.0) / count_of(samples);
}

/// Of one sample; 0 if there is only one.
double variance_of(const std::vector<double>& samples) {
    const double mean = mean_of(samples);
    double squares = 0;
    for (const double sample : samples) {
        squares += (sample - mean) * (sample - mean);
    }
    return squares / std::max(count_of(samples) - 1, 1.0);
}

/// The ratio of two means.
struct MeanRatio {
    double baseline;
    double changed;

    [[nodiscard]] double value() const { return changed == baseline ? 1 : changed / baseline; }

    /// `variance` is that of the mean of changed - ratio * baseline: the delta method. With no
    /// degree of freedom there is no interval.
    [[nodiscard]] std::optional<Change> change(double variance, double degrees) const {
        Change change{changed == baseline ? 0 : 100 * (changed - baseline) / std::abs(baseline)};
        if (degrees > 0) {
            const double reach =
                variance > 0 ? student_t(degrees) * std::sqrt(variance) / std::abs(baseline) : 0;
            const bool has_logarithm = baseline > 0 && changed > 0;
            // The exponential's last bits depend on the host's mathematics library.
            const auto stretch = [this](double exponent) {
                return value() * std::round(std::expm1(exponent / value()) * 1e12) / 1e12;
            };
            change.low = change.mean + 100 * (has_logarithm ? stretch(-reach) : -reach);
            change.high = change.mean + 100 * (has_logarithm ? stretch(reach) : reach);
            change.margin = (*change.high - *change.low) / 2;
        }
        return std::isfinite(change.mean + change.margin.value_or(0)) ? std::optional(change)
                                                                      : std::nullopt;
    }
};

} // namespace

Stats Stats::of(std::vector<double> samples) {
    if (samples.empty()) {
        return {};
    }
    std::ranges::sort(samples);
    const auto percentile = [&samples](std::size_t percent) {
        return samples[(samples.size() * percent + 99) / 100 - 1];
    };
    return {samples.size(), mean_of(samples), percentile(50), percentile(99), samples.back()};
}

void to_json(Json& json, const Stats& stats) {
    const auto figure = [&stats](double value) { return stats.count > 0 ? Json(value) : Json(); };
    json = {{"count", stats.count},
            {"mean", figure(stats.mean)},
            {"p50", figure(stats.p50)},
            {"p99", figure(stats.p99)},
            {"max", figure(stats.max)}};
}

void from_json(const Json& json, Stats& stats) {
    schema::Reader<Json> reader(json);
    reader.required("count", stats.count);
    if (stats.count > 0) {
        reader.required("mean", stats.mean);
        reader("p50", stats.p50);
        reader("p99", stats.p99);
        reader("max", stats.max);
    }
}

Interval Interval::of(const std::vector<double>& samples) {
    const double mean = mean_of(samples);
    if (samples.size() == 1) {
        return {mean, std::nullopt};
    }
    const double count = count_of(samples);
    return {mean, student_t(count - 1) * std::sqrt(variance_of(samples) / count)};
}

std::string Interval::text(int decimals) const {
    return fmt::format("{:.{}f}", mean, decimals) +
           (margin ? fmt::format(" ± {:.{}f}", *margin, decimals) : "");
}

std::optional<Change> Change::paired(const std::vector<double>& baseline,
                                     const std::vector<double>& changed) {
    if (baseline.size() != changed.size()) {
        throw std::invalid_argument("a change needs samples in pairs");
    }
    const MeanRatio ratio{mean_of(baseline), mean_of(changed)};
    std::vector<double> residues;
    for (std::size_t pair = 0; pair < baseline.size(); ++pair) {
        residues.push_back(changed[pair] - ratio.value() * baseline[pair]);
    }
    return ratio.change(variance_of(residues) / count_of(residues), count_of(residues) - 1);
}

std::optional<Change> Change::unpaired(const std::vector<double>& baseline,
                                       const std::vector<double>& changed) {
    const MeanRatio ratio{mean_of(baseline), mean_of(changed)};
    const double before = ratio.value() * ratio.value() * variance_of(baseline);
    const double after = variance_of(changed);
    const double count_before = count_of(baseline);
    const double count_after = count_of(changed);
    if (baseline.size() == 1 || changed.size() == 1 || !(before + after > 0)) {
        return ratio.change((before + after) * (1 / count_before + 1 / count_after),
                            count_before + count_after - 2);
    }
    const double variance = before / count_before + after / count_after;
    const double share = before / count_before / variance;
    const double degrees =
        1 / (share * share / (count_before - 1) + (1 - share) * (1 - share) / (count_after - 1));
    return ratio.change(variance, degrees);
}

std::string Change::text() const {
    auto percent = fmt::format("{:+.1f}%", mean);
    if (!margin || !low || !high) {
        return percent;
    }
    const bool lopsided = std::abs((*low + *high) / 2 - mean) > *margin / 10;
    return percent + (lopsided ? fmt::format(" ({:+.1f} to {:+.1f})", *low, *high)
                               : fmt::format(" ± {:.1f}", *margin));
}

} // namespace handset
