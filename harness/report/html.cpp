// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/html.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/report/page.hpp"
#include "harness/report/tables.hpp"
#include "harness/report/timeline.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

constexpr std::size_t timeline_slices = 4000;
constexpr std::size_t most_variants_side_by_side = 8;
constexpr std::size_t slowest_samples_shown = 3;

struct TimedSample {
    double latency_ms;
    std::string app;
    std::int64_t at_ns;
    std::size_t run;
};

std::vector<TimedSample> timed_samples(const Variant& variant, const std::vector<Run>& runs) {
    std::vector<TimedSample> samples;
    for (const auto run : variant.runs) {
        for (const auto& sample : runs[run].result.at("samples")) {
            if (sample.at("series") == "latency") {
                samples.push_back(
                    {sample.at("latency_ms"), sample.at("app"), sample.at("at_ns"), run});
            }
        }
    }
    return samples;
}

Page::Series series_by_app(const std::string& name, const Comparison& comparison,
                           const Variant& variant, const std::string& figure) {
    Page::Series series{name};
    for (const auto& app : comparison.apps) {
        const auto interval = variant.interval(app, figure);
        series.values.push_back(interval ? std::optional(interval->mean) : std::nullopt);
        series.margins.push_back(interval ? interval->margin.value_or(0) : 0);
    }
    return series;
}

void add_overview(Page& page, const Comparison& comparison, const std::vector<Run>& runs) {
    Page::Bars latencies{"mean latency, ms", comparison.apps};
    std::vector<Page::Series> distributions;
    for (const auto& variant : comparison.variants) {
        latencies.series.push_back(series_by_app(variant.label, comparison, variant, mean_latency));
        distributions.push_back({variant.label});
        for (const auto& sample : timed_samples(variant, runs)) {
            distributions.back().values.emplace_back(sample.latency_ms);
        }
    }
    page.heading("Latency by app");
    page.bars(latencies);
    page.table(comparison.variants.size() <= most_variants_side_by_side
                   ? side_by_side_table(comparison)
                   : variant_table(comparison));
    page.heading("Distribution of all samples");
    page.distributions("latency, ms", distributions);
}

void add_breakdown(Page& page, const Comparison& comparison, const Variant& variant) {
    Page::Bars parts{"ms", comparison.apps, {}, true};
    for (const auto& part : breakdown_parts(variant)) {
        parts.series.push_back(series_by_app(part, comparison, variant, "breakdown_ms." + part));
        parts.series.back().margins.clear();
    }
    if (!parts.series.empty()) {
        page.subheading("Where the time went");
        page.bars(parts);
    }
}

Table slowest_samples(std::vector<TimedSample> samples,
                      const std::vector<Experiment>& experiments) {
    std::ranges::stable_sort(samples, std::greater(), &TimedSample::latency_ms);
    samples.resize(std::min(samples.size(), slowest_samples_shown));
    Table table({"app", "latency, ms", "to stop at its start"});
    for (const auto& sample : samples) {
        table.add_row({sample.app, fmt::format("{:.1f}", sample.latency_ms),
                       fmt::format("{} --break-at {}ns", gdb_command_line(experiments[sample.run]),
                                   sample.at_ns)});
    }
    return table;
}

} // namespace

std::string html_report(const Comparison& comparison, const std::vector<Experiment>& experiments,
                        const std::vector<Run>& runs) {
    Page page(caption(comparison));
    add_overview(page, comparison, runs);
    for (const auto& variant : comparison.variants) {
        const auto first = variant.runs.front();
        page.heading(variant.label);
        if (experiments[first].timeline) {
            page.subheading(fmt::format("Timeline of seed {}", variant.seeds.front()));
            page.timeline(Timeline(runs[first]).sliced(timeline_slices));
        }
        page.table(app_table(comparison, variant));
        add_breakdown(page, comparison, variant);
        page.subheading("Slowest samples");
        page.table(slowest_samples(timed_samples(variant, runs), experiments));
    }
    std::vector<std::string> versions;
    for (const auto& [part, version] : runs.front().result.at("versions").items()) {
        versions.push_back(part + ' ' + version.get<std::string>());
    }
    page.paragraph("All times are virtual. Versions: " + join(versions, ", ") + '.');
    return page.html();
}

} // namespace handset
