// SPDX-License-Identifier: GPL-2.0-or-later
// What the emulated machine costs the host. Arguments choose among the parts; none runs them all.
#include <fmt/core.h>

#include <algorithm>
#include <iostream>
#include <map>

#include "harness/machine/snapshots.hpp"
#include "harness/report/table.hpp"
#include "harness/runner/runner.hpp"
#include "harness/support/paths.hpp"
#include "harness/tests/speed/stock_qemu.hpp"
#include "harness/tests/support/program.hpp"

namespace handset {
namespace {

std::string seconds_text(std::chrono::duration<double> time) {
    return fmt::format("{:.2f} s", time.count());
}

Plan plan_of(Experiment experiment) {
    experiment.machine.no_snapshots = true;
    return plan_experiments({experiment}).front();
}

Usage usage_of(const Plan& plan) {
    return run_job(plan.machine, plan.artefacts, plan.job).usage;
}

void against_stock_qemu(Table& table) {
    auto plan = plan_of({.profile = "pixel4"});
    const auto ours = usage_of(plan).cpu_time;
    const auto stock = test::run_on_stock_qemu(plan).usage.cpu_time;
    table.add_row({"launch, CPU time", seconds_text(ours),
                   seconds_text(stock) + " on unpatched QEMU",
                   fmt::format("{:.2f}", ours / stock)});
}

/// The least of a few tries, after one that fills the caches.
std::chrono::duration<double> best_time(const ProcessSpec& command) {
    std::chrono::duration<double> best = std::chrono::hours(1);
    for (int attempt = 0; attempt < 3; ++attempt) {
        const HostMeter meter;
        if (const auto run = capture(command); run.status != 0) {
            throw std::runtime_error(run.errors);
        }
        best = std::min(best, meter.elapsed());
    }
    return best;
}

void start_up(Table& table) {
    const auto row = [&table](const char* figure, auto ours, auto baseline, const char* what) {
        table.add_row({figure, seconds_text(ours), seconds_text(baseline) + what,
                       fmt::format("{:.2f}", ours / baseline)});
    };
    const auto exec = [](std::vector<std::string> words) {
        words.insert(words.begin(), {resource("handset"), "exec", "--profile", "pixel4"});
        return best_time({words});
    };
    row("./handset --version", best_time({{resource("handset"), "--version"}}),
        best_time(test::handset_process({"--version"})), " without the launcher");
    const auto restored = exec({"--", "true"});
    row("exec -- true", restored, exec({"--no-snapshots", "--", "true"}), " from boot");
    row("exec -- sleep 3600", exec({"--", "sleep", "3600"}), restored, " for true");
}

/// A snapshot of the last stage alone holds exactly the pages that the guest has left something in.
void host_memory(Table& table) {
    for (const auto& profile : builtin_profile_names()) {
        auto plan = plan_of({.profile = profile, .apps = {"numpy"}});
        const auto peak = usage_of(plan).peak_rss_bytes;
        plan.machine.options.no_snapshots = false;
        for (auto& stage : plan.job.stages) {
            stage.snapshot = &stage == &plan.job.stages.back();
        }
        usage_of(plan);
        const TemporaryDirectory folder;
        const auto key = stage_keys(plan.machine, plan.artefacts, plan.job).back();
        if (!SnapshotCache().check_out(key, folder / "saved")) {
            throw std::runtime_error("there was no room for a snapshot");
        }
        const auto touched = disk_usage(folder / "saved/ram.0");
        table.add_row({"peak memory, " + profile, fmt::format("{} MiB", peak >> 20),
                       fmt::format("{} MiB of guest RAM touched", touched >> 20),
                       fmt::format("+{} MiB", (peak - touched) >> 20)});
    }
}

/// Eight busy cores that share locks and flash: where a round's length matters most.
void round_length(Table& table) {
    double baseline_ms = 0;
    for (const char* round : {"1 us", "3 us", "10 us", "30 us", "100 us"}) {
        const Experiment experiment{.scenario = resource("harness/tests/time/pressure.toml"),
                                    .profile = "pixel4",
                                    .overrides = {std::string("cpu.round=") + round}};
        const auto runs = run_experiments(over_seeds(experiment, 3));
        double mean_ms = 0;
        double host_seconds = 0;
        for (const auto& run : runs) {
            mean_ms += run.result.outcome.latency_ms.mean / runs.size();
            host_seconds += run.result.host.use.cpu_seconds.value_or(0) / runs.size();
        }
        baseline_ms = baseline_ms > 0 ? baseline_ms : mean_ms;
        table.add_row({fmt::format("rounds of {} ({:.1f} s on the host)", round, host_seconds),
                       fmt::format("{:.1f} ms", mean_ms),
                       fmt::format("{:.1f} ms with 1 us", baseline_ms),
                       fmt::format("{:.2f}", mean_ms / baseline_ms)});
    }
}

} // namespace
} // namespace handset

int main(int count, char** words) try {
    using namespace handset;
    const std::map<std::string, void (*)(Table&)> parts{{"memory", host_memory},
                                                        {"rounds", round_length},
                                                        {"start", start_up},
                                                        {"stock", against_stock_qemu}};
    const std::vector<std::string> chosen(words + 1, words + count);
    Table table({"Figure", "Measured", "Baseline", "Against it"});
    for (const auto& [name, part] : parts) {
        if (chosen.empty() || std::ranges::count(chosen, name) > 0) {
            part(table);
        }
    }
    std::cout << table.text();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
