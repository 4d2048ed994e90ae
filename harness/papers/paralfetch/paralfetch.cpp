// SPDX-License-Identifier: GPL-2.0-or-later
// Ryu and others, "Fast Application Launch on Personal Computing/Communication Devices", FAST 2023.
#include <algorithm>
#include <array>

#include "harness/papers/paper.hpp"

namespace handset::reproduce {
namespace {

struct PaperDevice {
    const char* profile;
    double published_change; ///< of the launch time, in per cent (§1)
};

/// The paper's other figures are all from the first.
constexpr std::array paper_devices{PaperDevice{"qlc-laptop", -48.0}, PaperDevice{"rpi3", -31},
                                   PaperDevice{"pixel4", -11}};

/// A series of images/scenarios/prefetch.toml.
struct Rung {
    const char* series;
    const char* label;
};

constexpr Rung as_published{"dynamic", "+ dynamic scheduling"};
constexpr Rung as_default{"latency", "+ device's thresholds"};
constexpr std::array ladder{Rung{"cold", "cold start"},
                            Rung{"sorted", "prefetch-sorted"},
                            Rung{"inorder", "prefetch-inorder"},
                            Rung{"merge", "+ range merge"},
                            Rung{"shift", "+ metadata shift"},
                            as_published,
                            Rung{"trim", "+ no unused read-ahead"},
                            as_default,
                            Rung{"warm", "warm start"}};

/// The result of the scenario on one profile. Every app has one sample in each series.
class LadderRun {
public:
    explicit LadderRun(const Run& run) : run_(run) {}

    /// One value for each app.
    [[nodiscard]] std::vector<double>
    values(const std::string& series, const SampleFigure& field = &Sample::latency_ms) const {
        return sample_values(run_, field, series);
    }

    [[nodiscard]] double mean(const std::string& series,
                              const SampleFigure& field = &Sample::latency_ms) const {
        return mean_of(values(series, field));
    }

    [[nodiscard]] double counter(const std::string& series, const std::string& name) const {
        return mean(series, mechanism_counter("paralfetch", name));
    }

    /// The mean over the apps of their time as a percentage of their cold start, as in figure 12.
    [[nodiscard]] double normalised(const std::string& series) const {
        std::vector<double> times = values(series);
        std::ranges::transform(times, values("cold"), times.begin(), std::divides());
        return 100 * mean_of(times);
    }

    [[nodiscard]] double gap_closed(const std::string& series) const {
        return 100 * (100 - normalised(series)) / (100 - normalised("warm"));
    }

    [[nodiscard]] double untraced_percent(const std::string& series) const {
        return 100 * counter(series, "untraced_requests") / counter(series, "planned_requests");
    }

    [[nodiscard]] double worst_warm_overhead_ms() const {
        std::vector<double> times = values("warm_prefetched");
        std::ranges::transform(times, values("warm"), times.begin(), std::minus());
        return std::ranges::max(times);
    }

    /// A byte in a microsecond is a megabyte in a second.
    [[nodiscard]] double prefetch_mb_per_s(const std::string& series) const {
        return counter(series, "prefetch_bytes") / counter(series, "prefetch_us");
    }

    [[nodiscard]] double sequential_mb_per_s() const {
        const auto kib_per_s = run_.result.outcome.recorded("sequential_read").at(0).text();
        return std::stod(kib_per_s) * 1024 / 1e6;
    }

    [[nodiscard]] std::vector<std::string> apps() const {
        std::vector<std::string> names;
        for (const Sample& sample : run_.result.outcome.samples_of("cold")) {
            names.push_back(sample.app);
        }
        return names;
    }

private:
    const Run& run_;
};

Figure launch_times_by_app(const std::string& profile, const LadderRun& run) {
    Figure figure{"Launch time on " + profile, "ms"};
    const std::vector<std::string> apps = run.apps();
    for (const Rung& rung : ladder) {
        const std::vector<double> times = run.values(rung.series);
        for (std::size_t app = 0; app < apps.size(); ++app) {
            figure.set(apps[app], &rung == &ladder[7] ? "device" : rung.series, times.at(app));
        }
    }
    return figure;
}

struct LadderFigures {
    Figure times{"Mean launch time", "% of a cold start"};
    Figure gaps{"Gap between cold and warm start that is closed", "%"};
    Figure throughput{"Read throughput while prefetching", "% of sequential"};
    Figure switches{"Context switches in a launch", "all cores"};
    Figure untraced{"Requests that were not traced", "%"};
    Figure overhead{"Most time added to a warm start", "ms"};

    void add(const std::string& profile, const LadderRun& run) {
        for (const auto& [series, label] : ladder) {
            times.set(label, profile, run.normalised(series));
            switches.set(label, profile, run.mean(series, guest_counter("ctxt")));
            if (run.counter(series, "prefetched") > 0) {
                gaps.set(label, profile, run.gap_closed(series));
                throughput.set(label, profile,
                               100 * run.prefetch_mb_per_s(series) / run.sequential_mb_per_s());
            }
        }
        untraced.set("paralfetch", profile, run.untraced_percent(as_default.series));
        overhead.set("paralfetch", profile, run.worst_warm_overhead_ms());
    }
};

/// These use the paper's own design: the ladder as far as dynamic scheduling.
std::vector<Claim> laptop_claims(const LadderRun& run, const std::string& command) {
    const char* series = as_published.series;
    const auto change_from = [&](const char* baseline) {
        return percent_change(run.normalised(baseline), run.normalised(series));
    };
    const double switches = percent_change(run.mean("cold", guest_counter("ctxt")),
                                           run.mean(series, guest_counter("ctxt")));
    return {
        {"launch time against threaded, in-order prefetch", "%", -11, change_from("inorder"),
         command},
        {"launch time against sorted prefetch", "%", -22, change_from("sorted"), command},
        {"requests not traced", "%", 2.8, run.untraced_percent(series), command},
        {"context switches against a cold start", "%", percent_change(9902, 1035), switches,
         command},
        {"most time added to a warm start", "ms", 3.1, run.worst_warm_overhead_ms(), command},
    };
}

} // namespace

Findings reproduce_paralfetch(const Request& request) {
    std::vector<Experiment> experiments;
    for (const PaperDevice& device : paper_devices) {
        experiments.push_back(request.experiment("prefetch", device.profile, {"paralfetch"}));
        if (request.quick) {
            experiments.back().apps = {"sqlite", "pdftoppm", "imagemagick"};
        }
    }
    const std::vector<Run> runs = request.run(experiments);

    Findings findings;
    LadderFigures summary;
    for (std::size_t index = 0; index < runs.size(); ++index) {
        const std::string profile = paper_devices.at(index).profile;
        const LadderRun run(runs[index]);
        findings.claims.push_back({"launch time on " + profile + " against a cold start", "%",
                                   paper_devices.at(index).published_change,
                                   run.normalised(as_published.series) - 100,
                                   command_line(experiments[index])});
        findings.figures.push_back(launch_times_by_app(profile, run));
        summary.add(profile, run);
    }
    for (Claim& claim : laptop_claims(LadderRun(runs[0]), command_line(experiments[0]))) {
        findings.claims.push_back(std::move(claim));
    }
    findings.figures.insert(findings.figures.end(),
                            {summary.times, summary.gaps, summary.throughput, summary.switches,
                             summary.untraced, summary.overhead});
    return findings;
}

} // namespace handset::reproduce
