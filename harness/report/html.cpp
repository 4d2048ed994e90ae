// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/html.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/report/page.hpp"
#include "harness/report/reasons.hpp"
#include "harness/report/tables.hpp"
#include "harness/support/json.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

constexpr std::size_t timeline_slices = 4000;
constexpr std::size_t most_variants_side_by_side = 8;
constexpr std::size_t slowest_samples_shown = 3;

struct TimedSample {
    const Sample* sample;
    const Experiment* experiment;
};

std::vector<TimedSample> timed_samples(const Variant& variant) {
    std::vector<TimedSample> samples;
    for (const auto* result : variant.results) {
        for (const auto& sample : result->outcome.samples) {
            if (sample.series == latency_series) {
                samples.push_back({&sample, &result->experiment});
            }
        }
    }
    return samples;
}

Page::Series series_by_app(const std::string& name, const Comparison& comparison,
                           const Variant& variant,
                           const std::function<Figure(const std::string&)>& figure_of) {
    Page::Series series{name};
    for (const auto& app : comparison.apps) {
        const auto interval = variant.interval(figure_of(app));
        series.values.push_back(interval ? std::optional(interval->mean) : std::nullopt);
        series.margins.push_back(interval ? interval->margin.value_or(0) : 0);
    }
    return series;
}

void add_overview(Page& page, const Comparison& comparison) {
    Page::Bars latencies{"mean latency, ms", comparison.apps};
    std::vector<Page::Series> distributions;
    for (const auto& variant : comparison.variants) {
        latencies.series.push_back(series_by_app(variant.label, comparison, variant, mean_latency));
        distributions.push_back({variant.label});
        for (const auto& timed : timed_samples(variant)) {
            distributions.back().values.emplace_back(timed.sample->latency_ms);
        }
    }
    page.heading("Latency by app");
    page.bars(latencies);
    page.table(comparison.variants.size() <= most_variants_side_by_side
                   ? side_by_side_table(comparison)
                   : variant_table(comparison));
    if (comparison.variants.size() > 1 &&
        comparison.variants.size() <= most_variants_side_by_side) {
        for (const auto& [title, table] : reason_tables(comparison)) {
            page.subheading(title);
            page.table(table);
        }
    }
    page.heading("Distribution of all samples");
    page.distributions("latency, ms", distributions);
}

void add_breakdown(Page& page, const Comparison& comparison, const Variant& variant) {
    if (variant.values(time_spent(all_apps, &TimeSplit::cpu)).empty()) {
        return;
    }
    Page::Bars parts{"ms", comparison.apps, {}, true};
    for (const auto& part : TimeSplit::parts()) {
        const auto of_app = [&part](const auto& app) { return time_spent(app, part.member); };
        parts.series.push_back(series_by_app(part.name, comparison, variant, of_app));
        parts.series.back().margins.clear();
    }
    page.subheading("Where the time went");
    page.bars(parts);
}

Table slowest_samples(std::vector<TimedSample> samples) {
    std::ranges::stable_sort(samples, std::greater(),
                             [](const TimedSample& timed) { return timed.sample->latency_ms; });
    samples.resize(std::min(samples.size(), slowest_samples_shown));
    Table table({"app", "latency, ms", "to stop at its start"});
    for (const auto& [sample, experiment] : samples) {
        table.add_row(
            {sample->app, fmt::format("{:.1f}", sample->latency_ms),
             fmt::format("{} --break-at {}ns", gdb_command_line(*experiment), sample->at.count())});
    }
    return table;
}

} // namespace

std::string html_report(const Comparison& comparison, const Timelines& timelines) {
    Page page(caption(comparison));
    add_overview(page, comparison);
    for (const auto& variant : comparison.variants) {
        page.heading(variant.label);
        if (const auto timeline = timelines.find(variant.runs.front());
            timeline != timelines.end()) {
            page.subheading(fmt::format("Timeline of seed {}", variant.seeds().front()));
            page.timeline(timeline->second.sliced(timeline_slices));
        }
        page.table(app_table(comparison, variant));
        add_breakdown(page, comparison, variant);
        page.subheading("Slowest samples");
        page.table(slowest_samples(timed_samples(variant)));
    }
    std::vector<std::string> versions;
    for (const auto& [part, version] : comparison.results.front().versions) {
        versions.push_back(part + ' ' + version);
    }
    page.paragraph("All times are virtual. Versions: " + join(versions, ", ") + '.');
    return page.html();
}

} // namespace handset
