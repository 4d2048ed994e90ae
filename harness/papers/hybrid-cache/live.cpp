// SPDX-License-Identifier: GPL-2.0-or-later
#include <array>
#include <span>

#include <fmt/core.h>

#include "devices/flash/counter_list.hpp"
#include "harness/page-cache/simulator.hpp"
#include "harness/papers/hybrid-cache/parts.hpp"

namespace handset::reproduce::hybrid_cache {
namespace {

struct LiveSystem {
    std::string_view name;
    bool has_policy = false;
    bool has_tiering = false;
    bool is_all_dram = false;
};

/// The policy, and then its baselines.
constexpr std::array live_systems{
    LiveSystem{.name = "hybrid-cache", .has_policy = true},
    LiveSystem{.name = "stock Linux"},
    LiveSystem{.name = "Linux's tiering", .has_tiering = true},
    LiveSystem{.name = "an all-DRAM phone", .is_all_dram = true},
};

constexpr std::uint64_t pages_per_mib = 256;
/// DRAM beside the page cache: for the kernel and the ballast, and for the running programs.
constexpr std::uint64_t system_mib = 128;
constexpr std::uint64_t programs_mib = 10;

struct LivePoint {
    double foreground_ms = 0;
    double milliwatts = 0;
    double pcm_mib_written = 0;
    double pages_read = 0;
    double foreground_pages_read = 0;
};

/// Each system has the same room for page cache. In all but one, 95% of it is PCM.
Experiment live_experiment(const Mix& mix, int percent, const LiveSystem& system) {
    const auto cache_mib = cache::share_of_pages(percent, mix.footprint) / pages_per_mib;
    const auto dram_mib = cache::share_of_pages(cache::default_dram_percent, cache_mib);
    const auto rest_mib = (cache_mib - dram_mib + 1) / 2 * 2; // a region is whole huge pages
    const auto more_dram_mib = system.is_all_dram ? rest_mib : 0;

    auto experiment = mix.recording;
    experiment.profile = hybrid_phone;
    experiment.with.assign(system.has_policy ? 1 : 0, "hybrid-cache");
    experiment.overrides = {fmt::format("memory.dram.size={} MiB", system_mib + more_dram_mib),
                            fmt::format("memory.pcm.size={} MiB", rest_mib - more_dram_mib)};
    experiment.scenario_overrides.push_back(
        fmt::format("dram_left={} MiB", programs_mib + dram_mib + more_dram_mib));
    if (system.has_tiering) {
        experiment.scenario_overrides.emplace_back("tiering=true");
    }
    return experiment;
}

LivePoint live_point(const Run& run) {
    const auto& outcome = run.result.outcome;
    const auto seconds = outcome.elapsed_ms.value_or(0) / 1000;
    LivePoint point;
    for (const auto& sample : outcome.samples) {
        point.foreground_ms += sample.latency_ms;
        point.foreground_pages_read += static_cast<double>(sample.bytes_read) / memory::page_bytes;
    }
    for (const auto& part :
         {counter::dram_dynamic, counter::dram_idle, counter::pcm_dynamic, counter::pcm_idle}) {
        point.milliwatts += outcome.energy_mj[part].number() / seconds;
    }
    point.pcm_mib_written = outcome.memory[memory::counter::pcm][memory::counter::writes].number() /
                            (memory::lines_per_page * pages_per_mib);
    point.pages_read =
        outcome.storage[flash::counter::host_bytes_read].number() / memory::page_bytes;
    return point;
}

/// The stock kernel counts no hits, so every page that comes from flash counts as a miss.
double live_hit_percent(double pages_read, std::uint64_t requests) {
    return 100 * (1 - pages_read / static_cast<double>(requests));
}

/// `points` holds each system at the first size, then each at the next.
void add_live_figures(const Mix& mix, std::span<const int> sizes, std::span<const LivePoint> points,
                      Findings& findings) {
    auto hits = mix.figure(2, "live", "hit ratio, with read-ahead as misses", "%");
    auto foreground_hits = mix.figure(3, "live", "the same while the foreground runs", "%");
    auto time = mix.figure(4, "live", "foreground time", "ms");
    auto power = mix.figure(0, "live", "power of memory", "mW");
    auto wear = mix.figure(0, "live", "writes to PCM", "MiB");
    for (std::size_t index = 0; index < sizes.size() * live_systems.size(); ++index) {
        const auto size = size_label(sizes[index / live_systems.size()]);
        const std::string system(live_systems[index % live_systems.size()].name);
        const auto& point = points[index];
        hits.set(size, system, live_hit_percent(point.pages_read, mix.accesses.size()));
        foreground_hits.set(
            size, system, live_hit_percent(point.foreground_pages_read, mix.foreground_accesses()));
        time.set(size, system, point.foreground_ms);
        power.set(size, system, point.milliwatts);
        wear.set(size, system, point.pcm_mib_written);
    }
    findings.figures.insert(findings.figures.end(), {hits, foreground_hits, time, power, wear});
}

double mean_live_change(std::span<const LivePoint> points, std::size_t baseline,
                        double LivePoint::*measure) {
    std::vector<double> changes;
    for (std::size_t first = 0; first < points.size(); first += live_systems.size()) {
        changes.push_back(
            percent_change(points[first + baseline].*measure, points[first].*measure));
    }
    return mean_of(changes);
}

} // namespace

void add_live_findings(const Request& request, std::span<const Mix> mixes,
                       std::span<const int> sizes, Findings& findings) {
    std::vector<Experiment> experiments;
    for (const auto& mix : mixes) {
        for (const auto percent : sizes) {
            for (const auto& system : live_systems) {
                experiments.push_back(live_experiment(mix, percent, system));
            }
        }
    }
    std::vector<LivePoint> points;
    for (const auto& run : request.run(experiments)) {
        points.push_back(live_point(run));
    }

    const auto points_per_mix = points.size() / mixes.size();
    for (std::size_t index = 0; index < mixes.size(); ++index) {
        add_live_figures(mixes[index], sizes, std::span(points).subspan(index * points_per_mix),
                         findings);
    }
    for (std::size_t baseline = 1; baseline < live_systems.size(); ++baseline) {
        const auto against = " against " + std::string(live_systems[baseline].name);
        std::string command;
        for (std::size_t first = 0; first < experiments.size(); first += live_systems.size()) {
            command += (first == 0 ? "" : " && ") + command_line(experiments[first]) + " && " +
                       command_line(experiments[first + baseline]);
        }
        findings.claims.push_back({"Live: foreground time" + against, "%", published_time_change,
                                   mean_live_change(points, baseline, &LivePoint::foreground_ms),
                                   command});
        findings.claims.push_back({"Live: power" + against, "%", published_power_change,
                                   mean_live_change(points, baseline, &LivePoint::milliwatts),
                                   command});
    }
}

} // namespace handset::reproduce::hybrid_cache
