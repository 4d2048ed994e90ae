// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>

#include <fmt/core.h>

#include "harness/page-cache/recording.hpp"
#include "harness/papers/hybrid-cache/parts.hpp"

namespace handset::reproduce {
namespace hybrid_cache {
namespace {

/// Requests do not depend on the memory's timing, so a phone without it records them sooner.
Experiment recording_of(const Mix& mix, const Request& request) {
    auto experiment = request.experiment("multitask", "pixel4", {cache::recording_mechanism});
    experiment.scenario_overrides = {"mix=" + mix.name};
    if (request.quick) {
        experiment.scenario_overrides.insert(
            experiment.scenario_overrides.end(),
            {"rounds=1", "browser_items=800", "other_items=200", "photos=1"});
    }
    return experiment;
}

std::vector<Mix> record_mixes(const Request& request) {
    std::vector<Mix> mixes{{"single", 'a', 15}, {"rotating", 'b', 3}};
    std::vector<Experiment> experiments;
    for (auto& mix : mixes) {
        mix.recording = recording_of(mix, request);
        experiments.push_back(mix.recording);
    }
    auto runs = request.run(experiments);
    for (std::size_t index = 0; index < mixes.size(); ++index) {
        auto& mix = mixes[index];
        auto recording = cache::take_recording(runs[index].result.outcome);
        input::LineReader lines(mix.name, std::move(recording.csv));
        cache::PageTraceReader trace(lines);
        mix.accesses = trace.read_all();
        mix.footprint = trace.footprint();
        mix.duration = recording.duration;
    }
    return mixes;
}

Figure workload_figure(const std::vector<Mix>& mixes) {
    Figure figure{"The two mixes", "foreground requests for each background one"};
    for (const auto& mix : mixes) {
        const auto foreground = static_cast<double>(mix.foreground_accesses());
        const auto row = fmt::format("{} ({} requests to {} pages)", mix.name, mix.accesses.size(),
                                     mix.footprint);
        figure.set(row, "published", mix.published_ratio);
        figure.set(row, "measured",
                   foreground / (static_cast<double>(mix.accesses.size()) - foreground));
    }
    return figure;
}

} // namespace

std::uint64_t Mix::foreground_accesses() const {
    return std::ranges::count_if(accesses, [](auto access) { return access.foreground != 0; });
}

Figure Mix::figure(int number, const std::string& method, const std::string& measure,
                   const std::string& unit) const {
    const auto place = number == 0 ? "Section 4" : fmt::format("Figure {}{}", number, panel);
    return {fmt::format("{}, {} mix, {}: {}", place, name, method, measure), unit};
}

std::string size_label(int percent) {
    return fmt::format("{}% of the footprint", percent);
}

} // namespace hybrid_cache

Findings reproduce_hybrid_cache(const Request& request) {
    const auto mixes = hybrid_cache::record_mixes(request);
    Findings findings;
    findings.figures.push_back(hybrid_cache::workload_figure(mixes));
    hybrid_cache::add_trace_findings(mixes, findings);
    if (request.quick) {
        hybrid_cache::add_live_findings(request, std::span(mixes).first(1), std::vector{70},
                                        findings);
    } else {
        hybrid_cache::add_live_findings(request, mixes, std::vector{40, 70, 100}, findings);
    }
    return findings;
}

} // namespace handset::reproduce
