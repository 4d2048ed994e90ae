// SPDX-License-Identifier: GPL-2.0-or-later
// "ASAP: Fast Mobile Application Switch via Adaptive Prepaging", USENIX ATC 2021.
#include <algorithm>

#include "harness/papers/asap/measures.hpp"
#include "harness/papers/asap/runs.hpp"
#include "harness/support/statistics.hpp"

namespace handset::reproduce {
namespace asap {
namespace {

double sample_mean(const Run& run, const SampleFigure& field = &Sample::latency_ms,
                   const std::string& series = "latency") {
    return mean_of(sample_values(run, field, series));
}

/// Each app's mean switch over the first `seeds` runs of a trial.
std::map<std::string, double> pooled_latencies(const std::vector<Run>& runs, std::size_t seeds) {
    std::map<std::string, double> pooled;
    for (std::size_t seed = 0; seed < seeds; ++seed) {
        for (const auto& [app, latency] : app_latencies(runs[seed])) {
            pooled[app] += latency / static_cast<double>(seeds);
        }
    }
    return pooled;
}

/// Turns the runs into claims and figures, in the order of the paper.
class Reporter {
public:
    explicit Reporter(const Runs& runs) : runs_(runs) {}

    Findings report() && {
        for (const char* phone : phones) {
            starting_states(phone);
        }
        footprints();
        switch_times("pixel4", {-22.2, -18.3, -6.8});
        switch_times("pixel3a", {-28.3, -14.4, -14.6});
        findings_.figures.push_back(changes_);
        accuracy();
        for (const char* phone : phones) {
            resources(phone);
        }
        utilisation();
        policies();
        overhead();
        return std::move(findings_);
    }

private:
    /// The trial is the one whose command repeats the measurement.
    void claim(const std::string& text, const char* unit, double published, double measured,
               const std::string& trial, const std::string& phone = main_phone) {
        findings_.claims.push_back({text, unit, published, measured, runs_.command(phone, trial)});
    }

    /// Section 2.2, figure 1.
    void starting_states(const std::string& phone) {
        const Run& run = runs_.first(phone, "states");
        Figure figure{"Time to the first answer from four starting states, " + phone, "ms"};
        for (const auto& [series, label] : {std::pair{"in_memory", "all in memory"},
                                            {"files_on_flash", "files on flash"},
                                            {"latency", "all paged out"},
                                            {"launch", "launch"}}) {
            for (const auto& [app, latency] : app_latencies(run, series)) {
                figure.set(app, label, latency);
            }
            figure.set("mean", label, sample_mean(run, &Sample::latency_ms, series));
        }
        findings_.figures.push_back(figure);
        if (phone == main_phone) {
            claim("switch under pressure against one with all in memory", "times", 4,
                  sample_mean(runs_.first(phone, "none")) /
                      sample_mean(run, &Sample::latency_ms, "in_memory"),
                  "states");
        }
    }

    /// Section 4.1, figures 5 and 6.
    void footprints() {
        const Run& run = runs_.first(main_phone, "none");
        const auto& records = run.result.outcome.recorded("asap_footprints");
        Figure figure{"Pages touched in more than 8 of 10 switches, of those touched in any", "%"};
        for (const auto& [kind, published] :
             {std::pair<std::string, double>{"file", 75}, {"anon", 44}}) {
            auto shares = record_values(run, "asap_footprints", kind + "_repeated");
            const auto touched = record_values(run, "asap_footprints", kind + "_touched");
            for (std::size_t app = 0; app < shares.size(); ++app) {
                shares[app] *= 100 / touched[app];
                figure.set(records.at(app).app(), kind, shares[app]);
            }
            claim(kind + " footprint that repeats", "%", published, mean_of(shares), "none");
        }
        findings_.figures.push_back(figure);
    }

    /// Section 6.2, figure 11. Each mechanism is compared with the stock runs of the same seeds.
    void switch_times(const std::string& phone, const std::array<double, 3>& published) {
        const std::array<std::string, 3> mechanisms{"asap", "asap-file", "asap-anon"};
        const auto& stock = runs_.all(phone, "none");
        Figure by_app{"Change in each app's switch time, " + phone, "%"};
        for (std::size_t index = 0; index < mechanisms.size(); ++index) {
            const auto& mechanism = mechanisms[index];
            const auto& changed = runs_.all(phone, mechanism);
            const auto before = pooled_latencies(stock, changed.size());
            for (const auto& [app, latency] : pooled_latencies(changed, changed.size())) {
                by_app.set(app, mechanism, percent_change(before.at(app), latency));
            }

            std::vector<double> stock_means;
            std::vector<double> changed_means;
            for (std::size_t seed = 0; seed < changed.size(); ++seed) {
                stock_means.push_back(sample_mean(stock[seed]));
                changed_means.push_back(sample_mean(changed[seed]));
            }
            const auto change = Change::paired(stock_means, changed_means).value();
            claim("switch time on " + phone + " with " + mechanism, "%", published[index],
                  change.mean, mechanism, phone);
            changes_.set(phone + ", " + mechanism, "published", published[index]);
            changes_.set(phone + ", " + mechanism, "measured", change.mean);
            if (change.margin) {
                changes_.set(phone + ", " + mechanism, "95% margin over seeds", *change.margin);
            }
        }
        findings_.figures.push_back(by_app);
    }

    /// Section 6.3, figure 12.
    void accuracy() {
        const Run& run = runs_.first(main_phone, "audit");
        Figure figure{"Precision and recall, by the page-touch plugin and by access bits", "%"};
        const auto add = [&](const std::string& row, double published, double truth, double own) {
            claim(row, "%", published, truth, "audit");
            figure.set(row, "published", published);
            figure.set(row, "plugin", truth);
            figure.set(row, "kernel", own);
        };
        for (const auto& [kind, precision, recall] :
             {std::tuple<std::string, double, double>{"file", 79.3, 52.2}, {"anon", 68.4, 60.4}}) {
            const auto truth = accuracy_by_plugin(run, kind);
            const auto own = accuracy_by_kernel(run, kind);
            add(kind + " precision", precision, truth.precision_percent(), own.precision_percent());
            add(kind + " recall", recall, truth.recall_percent(), own.recall_percent());
        }
        findings_.figures.push_back(figure);
    }

    [[nodiscard]] double flash_percent(const std::string& phone, const Run& run) const {
        const auto& kib_per_s = runs_.first(phone, "sequential read").result.outcome.output;
        const double bytes_per_s = 1000 * sample_mean(run, &Sample::bytes_read) / sample_mean(run);
        return 100 * bytes_per_s / (1024 * std::stod(kib_per_s));
    }

    /// Where the time goes.
    void resources(const std::string& phone) {
        Figure figure{"The mean switch, " + phone + ", first seed", "see the rows"};
        for (const char* trial : {"none", "asap-file", "asap-anon", "asap"}) {
            const Run& run = runs_.first(phone, trial);
            figure.set("time (ms)", trial, sample_mean(run));
            figure.set("the app on a core (ms)", trial,
                       sample_mean(run, guest_counter("cpu_us")) / 1e3);
            figure.set("prepaging (ms)", trial,
                       sample_mean(run, mechanism_counter("asap", "prepage_ns")) / 1e6);
            figure.set("read from flash (MB)", trial, sample_mean(run, &Sample::bytes_read) / 1e6);
            figure.set("flash requests", trial, sample_mean(run, &Sample::requests));
            figure.set("pages swapped in", trial, sample_mean(run, guest_counter("pswpin")));
            figure.set("pages swapped out", trial, sample_mean(run, guest_counter("pswpout")));
            figure.set("CPU utilisation (%)", trial, busy_percent(run));
            figure.set("flash utilisation (%)", trial, flash_percent(phone, run));
        }
        findings_.figures.push_back(figure);
    }

    /// Sections 1 and 6.4.
    void utilisation() {
        const Run& stock = runs_.first(main_phone, "none");
        const Run& changed = runs_.first(main_phone, "asap");
        const double stock_flash = flash_percent(main_phone, stock);
        claim("CPU utilisation in a stock switch", "%", 34.2, busy_percent(stock), "none");
        claim("flash utilisation in a stock switch", "%", 19.4, stock_flash, "none");
        claim("change in CPU utilisation with asap", "%", 39.8,
              percent_change(busy_percent(stock), busy_percent(changed)), "asap");
        claim("change in flash utilisation with asap", "%", 25.2,
              percent_change(stock_flash, flash_percent(main_phone, changed)), "asap");
    }

    /// Section 6.5, figure 15.
    void policies() {
        constexpr std::array published{1.06, 1.05, 1.02, 1.04};
        const double adaptive = sample_mean(runs_.first(main_phone, "asap-file"));
        for (std::size_t index = 0; index < core_policies.size(); ++index) {
            const std::string policy = core_policies.at(index);
            claim("switch time with file threads on " + policy + " against ASAP's policy", "times",
                  published.at(index), sample_mean(runs_.first(main_phone, policy)) / adaptive,
                  policy);
        }
    }

    /// Section 6.6.
    void overhead() {
        const Run& run = runs_.first(main_phone, "asap");
        const auto tables = record_values(run, "asap_tables", "table_bytes");
        const double log_share = record_values(run, "asap_tables", "log_bytes").front() /
                                 static_cast<double>(tables.size());
        claim("memory for an app, with its share of the logs", "KB", 800,
              (mean_of(tables) + log_share) / 1e3, "asap");

        auto logging = sample_values(run, mechanism_counter("asap", "begin_ns"));
        std::ranges::transform(logging, sample_values(run, mechanism_counter("asap", "end_ns")),
                               logging.begin(), std::plus());
        claim("longest start and end of a switch, with access logging", "ms", 14,
              std::ranges::max(logging) / 1e6, "asap");
        claim("longest update of the tables", "ms", 40,
              std::ranges::max(sample_values(run, mechanism_counter("asap", "update_ns"))) / 1e6,
              "asap");
    }

    const Runs& runs_;
    Findings findings_;
    Figure changes_{"Change in the mean switch time", "%"};
};

} // namespace
} // namespace asap

Findings reproduce_asap(const Request& request) {
    const asap::Runs runs(request);
    return asap::Reporter(runs).report();
}

} // namespace handset::reproduce
