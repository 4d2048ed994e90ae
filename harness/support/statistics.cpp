// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/statistics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "harness/support/json.hpp"

namespace handset {
namespace {

double mean_of(const std::vector<double>& samples) {
    return std::accumulate(samples.begin(), samples.end(), 0.0) /
           static_cast<double>(samples.size());
}

/// The 97.5th percentile of Student's t: tabulated where the series (Abramowitz and Stegun 26.7.5)
/// is off by more than 0.001.
double student_t(std::size_t degrees) {
    constexpr std::array tabulated{12.7062, 4.3027, 3.1824, 2.7764, 2.5706, 2.4469, 2.3646, 2.3060};
    if (degrees <= tabulated.size()) {
        return tabulated.at(degrees - 1);
    }
    const auto inverse = 1 / static_cast<double>(degrees);
    return 1.959964 + inverse * (2.372272 + inverse * (2.822499 + inverse * 2.555850));
}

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

Interval Interval::of(const std::vector<double>& samples) {
    if (samples.empty()) {
        throw std::invalid_argument("an interval needs a sample");
    }
    const double mean = mean_of(samples);
    if (samples.size() == 1) {
        return {mean, std::nullopt};
    }
    double squares = 0;
    for (const double sample : samples) {
        squares += (sample - mean) * (sample - mean);
    }
    const auto count = static_cast<double>(samples.size());
    return {mean, student_t(samples.size() - 1) * std::sqrt(squares / (count - 1) / count)};
}

Interval Interval::of_change(const std::vector<double>& baseline,
                             const std::vector<double>& changed) {
    if (baseline.size() != changed.size()) {
        throw std::invalid_argument("a change needs samples in pairs");
    }
    const double base = mean_of(baseline);
    std::vector<double> changes;
    for (std::size_t pair = 0; pair < baseline.size(); ++pair) {
        const double difference = changed[pair] - baseline[pair];
        changes.push_back(difference == 0 ? 0 : 100 * difference / base);
    }
    return of(changes);
}

bool Interval::excludes_zero() const {
    return margin && std::abs(mean) > *margin;
}

std::string Interval::text(int decimals) const {
    return fmt::format("{:.{}f}", mean, decimals) +
           (margin ? fmt::format(" ± {:.{}f}", *margin, decimals) : "");
}

std::string Interval::change_text() const {
    return fmt::format("{:+.1f}%", mean) + (margin ? fmt::format(" ± {:.1f}", *margin) : "");
}

void to_json(Json& json, const Interval& interval) {
    json = {{"mean", interval.mean}, {"ci95", interval.margin ? Json(*interval.margin) : Json()}};
}

} // namespace handset
