// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/figures.hpp"

namespace handset {
namespace {

/// Null if there is no sample.
const Stats* sampled(const Outcome& outcome, const std::string& app, const std::string& series) {
    const Stats* stats = nullptr;
    if (const auto* found = outcome.apps.find(app)) {
        stats = found->series(series);
    } else if (app == all_apps && series == latency_series) {
        stats = &outcome.latency_ms;
    }
    return stats != nullptr && stats->count > 0 ? stats : nullptr;
}

} // namespace

Figure mean_latency(const std::string& app) {
    return [app, of_samples = latency_figure(app, &Stats::mean)](const Outcome& outcome) {
        return outcome.status && app == all_apps ? outcome.elapsed_ms : of_samples(outcome);
    };
}

Figure mean_metric(const std::string& name) {
    return [=](const Outcome& outcome) {
        const auto* stats = outcome.metrics ? outcome.metrics->find(name) : nullptr;
        return stats != nullptr && stats->count > 0 ? std::optional(stats->mean) : std::nullopt;
    };
}

Figure latency_figure(const std::string& app, double Stats::*figure, const std::string& series) {
    return [=](const Outcome& outcome) {
        const auto* stats = sampled(outcome, app, series);
        return stats != nullptr && stats->tells(figure) ? std::optional(stats->*figure)
                                                        : std::nullopt;
    };
}

Figure sample_count(const std::string& app) {
    return [=](const Outcome& outcome) {
        const auto* stats = sampled(outcome, app, latency_series);
        return stats != nullptr ? std::optional(static_cast<double>(stats->count)) : std::nullopt;
    };
}

Figure app_figure(const std::string& app, double AppOutcome::*figure) {
    return [=](const Outcome& outcome) {
        const auto* found = outcome.apps.find(app);
        return found != nullptr ? std::optional(found->*figure) : std::nullopt;
    };
}

Figure time_spent(const std::string& app, double TimeSplit::*part) {
    return [=](const Outcome& outcome) {
        const auto* found = outcome.apps.find(app);
        const auto split = found != nullptr  ? found->breakdown_ms
                           : app == all_apps ? outcome.breakdown_ms
                                             : std::nullopt;
        return split ? std::optional((*split).*part) : std::nullopt;
    };
}

Figure counter_figure(Readings Outcome::*group, const Counter& counter) {
    return [=](const Outcome& outcome) {
        const auto& reading = (outcome.*group)[counter];
        return reading.is_number() ? std::optional(reading.number()) : std::nullopt;
    };
}

} // namespace handset
