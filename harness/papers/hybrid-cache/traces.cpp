// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>

#include <fmt/core.h>

#include "harness/page-cache/report.hpp"
#include "harness/papers/hybrid-cache/parts.hpp"
#include "harness/support/text.hpp"

namespace handset::reproduce::hybrid_cache {
namespace {

struct TracePoint {
    double hit_percent = 0;
    double foreground_hit_percent = 0;
    double foreground_ms = 0;
    double milliwatts = 0;
};

/// The policy against each baseline, at each size of each mix.
struct TraceChanges {
    std::vector<double> time;
    std::vector<double> power;
    std::vector<double> power_from_all_dram;
    std::vector<double> hit_ratio_wins;
};

class MixSweep {
public:
    MixSweep(const Mix& mix, const cache::Costs& costs)
        : mix_(mix), costs_(costs), hits_(mix.figure(2, "trace", "hit ratio", "%")),
          foreground_hits_(mix.figure(3, "trace", "foreground hit ratio", "%")),
          time_(mix.figure(4, "trace", "foreground time", "ms")),
          power_(mix.figure(0, "trace", "power", "mW")) {}

    void add_size(int percent, TraceChanges& changes) {
        const auto pages = cache::share_of_pages(percent, mix_.footprint);
        const auto dram = cache::share_of_pages(cache::default_dram_percent, pages);
        const auto hybrid = add_point(percent, "hybrid", {"hybrid", pages, dram});
        for (const std::string policy : {"lru", "2q"}) {
            const auto same_memory = add_point(percent, policy, {policy, pages, dram});
            const auto all_dram = add_point(percent, policy + ", all DRAM", {policy, pages, pages});
            changes.time.push_back(percent_change(same_memory.foreground_ms, hybrid.foreground_ms));
            changes.power.push_back(percent_change(same_memory.milliwatts, hybrid.milliwatts));
            changes.power_from_all_dram.push_back(
                percent_change(all_dram.milliwatts, hybrid.milliwatts));
            changes.hit_ratio_wins.push_back(hybrid.hit_percent >= same_memory.hit_percent ? 100
                                                                                           : 0);
        }
    }

    void add_figures(Findings& findings) const {
        findings.figures.insert(findings.figures.end(), {hits_, foreground_hits_, time_, power_});
    }

private:
    TracePoint add_point(int percent, const std::string& series, const cache::Setup& setup) {
        const auto outcome = cache::simulate(setup, mix_.accesses);
        const TracePoint point{
            .hit_percent = cache::hit_percent(outcome.total()),
            .foreground_hit_percent = cache::hit_percent(outcome.foreground),
            .foreground_ms = 1000 * costs_.time(outcome.foreground).count(),
            .milliwatts =
                1000 * costs_.energy(outcome, mix_.duration).joules() / mix_.duration.count(),
        };
        const auto size = size_label(percent);
        if (setup.dram_pages != setup.pages) {
            hits_.set(size, series, point.hit_percent);
            foreground_hits_.set(size, series, point.foreground_hit_percent);
        }
        time_.set(size, series, point.foreground_ms);
        power_.set(size, series, point.milliwatts);
        return point;
    }

    const Mix& mix_;
    const cache::Costs& costs_;
    Figure hits_;
    Figure foreground_hits_;
    Figure time_;
    Figure power_;
};

std::string record_command(const Experiment& experiment) {
    auto command = command_line(experiment);
    const std::string_view run = " run ";
    return command.replace(command.find(run), run.size(), " record ");
}

std::string sweep_commands(const std::vector<Mix>& mixes, bool with_all_dram) {
    std::vector<std::string> commands;
    for (const auto& mix : mixes) {
        auto experiment = mix.recording;
        experiment.with.clear();
        const auto sweep = fmt::format("handset cache {}.csv --sweep --duration {:.0f}ms", mix.name,
                                       1000 * mix.duration.count());
        commands.push_back(record_command(experiment) + " -o " + mix.name + ".csv");
        commands.push_back(with_all_dram ? sweep + " && " + sweep + " --dram 100%" : sweep);
    }
    return join(commands, " && ");
}

} // namespace

void add_trace_findings(const std::vector<Mix>& mixes, Findings& findings) {
    const cache::Costs costs(load_profile(hybrid_phone));
    TraceChanges changes;
    for (const auto& mix : mixes) {
        MixSweep sweep(mix, costs);
        for (int percent = 10; percent <= 100; percent += 10) {
            sweep.add_size(percent, changes);
        }
        sweep.add_figures(findings);
    }
    const auto command = sweep_commands(mixes, false);
    findings.claims.insert(
        findings.claims.end(),
        {{"Traces: foreground time against LRU and 2Q on the same memory", "%",
          published_time_change, mean_of(changes.time), command},
         {"Traces: power against LRU and 2Q on the same memory", "%", published_power_change,
          mean_of(changes.power), command},
         {"Traces: power against LRU and 2Q on DRAM alone", "%", published_power_change,
          mean_of(changes.power_from_all_dram), sweep_commands(mixes, true)},
         {"Traces: comparisons with LRU and 2Q in which the hit ratio is no lower", "%", 100,
          mean_of(changes.hit_ratio_wins), command}});
}

} // namespace handset::reproduce::hybrid_cache
