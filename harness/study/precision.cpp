// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/study/precision.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace handset {

unsigned next_seed_count(unsigned done) {
    return std::max(4U, done * 3 / 2);
}

std::string remaining_doubt(const Comparison& comparison, const Comparison* baseline,
                            const std::vector<Check>& checks, double points) {
    std::optional<double> widest_change;
    double widest_mean = 0;
    std::vector figures{mean_latency(all_apps)};
    std::ranges::transform(comparison.metrics, std::back_inserter(figures), mean_metric);
    const auto look_at = [&](const Variant& variant, const Figure& figure) {
        const auto from_baseline =
            baseline != nullptr
                ? variant.change_from(counterpart(variant, comparison, *baseline), figure)
                : std::nullopt;
        for (const auto& change : {comparison.change(variant, figure), from_baseline}) {
            if (change && change->margin) {
                widest_change = std::max(widest_change.value_or(0), *change->margin);
            }
        }
        if (const auto mean = variant.interval(figure); mean && mean->mean > 0) {
            widest_mean = std::max(widest_mean, 100 * mean->margin.value_or(0) / mean->mean);
        }
    };
    for (const auto& variant : comparison.variants) {
        for (const auto& figure : figures) {
            look_at(variant, figure);
        }
    }
    if (const double widest = widest_change.value_or(widest_mean); widest > points) {
        return fmt::format("the widest interval is ± {:.3g} points", widest);
    }
    const auto unsure = std::ranges::find(checks, false, &Check::is_sure);
    return unsure == checks.end() ? "" : "the gate is unsure of " + unsure->name;
}

} // namespace handset
