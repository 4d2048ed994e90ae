// SPDX-License-Identifier: GPL-2.0-or-later
// The emulator's speed beside that of release 0.1.0, and what each shortcut gains (docs/speed.md).
//
// Arguments choose among the parts. With none it runs all but cold-build, which takes an hour.
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <ctime>
#include <future>
#include <iostream>
#include <map>

#include "harness/report/table.hpp"
#include "harness/runner/plan.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/text.hpp"
#include "harness/tests/support/program.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;
using Seconds = std::chrono::duration<double>;

const std::string baseline_commit = "96d4278";

Usage usage_of(const ProcessSpec& command) {
    const auto run = capture(command);
    if (run.status != 0) {
        throw std::runtime_error(shell_line(command.arguments) + " failed:\n" + run.errors);
    }
    return run.usage;
}

/// HANDSET_BASELINE may name a checkout of that commit. Otherwise it comes from git.
fs::path baseline_launcher() {
    if (const char* ready = std::getenv("HANDSET_BASELINE")) {
        return fs::path(ready) / "handset";
    }
    const auto checkout = cache_directory() / "work" / ("handset-" + baseline_commit);
    if (!fs::exists(checkout)) {
        const TemporaryDirectory folder(cache_directory() / "tmp");
        usage_of({{"git", "-C", resource("."), "archive", "--prefix", "checkout/", "--output",
                   folder / "archive", baseline_commit}});
        usage_of({{"tar", "--extract", "--file", folder / "archive", "-C", folder.path()}});
        fs::create_directories(checkout.parent_path());
        fs::rename(folder / "checkout", checkout);
    }
    return checkout / "handset";
}

void add_times(Table& table, const std::string& figure, Seconds ours, Seconds baseline) {
    table.add_row({figure, fmt::format("{:.2f} s", ours.count()),
                   fmt::format("{:.2f} s", baseline.count()),
                   fmt::format("{:.2f}", ours / baseline)});
}

ProcessSpec on_pixel4(const fs::path& launcher, const std::string& command, const Words& rest) {
    ProcessSpec spec{{launcher, command, "--profile", "pixel4"}};
    spec.arguments.insert(spec.arguments.end(), rest.begin(), rest.end());
    return spec;
}

/// Ours and the baseline's, each with everything built and a snapshot of its boot.
std::array<fs::path, 2> ready_launchers() {
    std::array launchers{resource("handset"), baseline_launcher()};
    for (const auto& launcher : launchers) {
        usage_of(on_pixel4(launcher, "exec", {"--", "true"}));
    }
    return launchers;
}

/// The seed is a new one, so that each run boots and prepares, and saves its snapshots.
void scenarios(Table& table) {
    const auto [ours, baseline] = ready_launchers();
    const auto seed = std::to_string(std::time(nullptr));
    for (const std::string scenario : {"launch", "switch", "relaunch"}) {
        const auto now = usage_of(on_pixel4(ours, "run", {scenario, "--seed", seed}));
        const auto then = usage_of(on_pixel4(baseline, "run", {scenario, "--seed", seed}));
        const auto now_mib = static_cast<std::int64_t>(now.peak_rss_bytes >> 20);
        const auto then_mib = static_cast<std::int64_t>(then.peak_rss_bytes >> 20);
        add_times(table, fmt::format("{}, seed {}", scenario, seed), now.cpu_time, then.cpu_time);
        table.add_row({scenario + ", peak memory", fmt::format("{} MiB", now_mib),
                       fmt::format("{} MiB", then_mib),
                       fmt::format("{:+} MiB", now_mib - then_mib)});
    }
}

void fixed_costs(Table& table) {
    constexpr int tries = 7;
    const auto launchers = ready_launchers();
    for (const auto& words : {Words{"--", "true"}, Words{"--", "sleep", "3600"}}) {
        std::array<Seconds, 2> cpu{Seconds::max(), Seconds::max()};
        auto elapsed = cpu;
        for (int attempt = 0; attempt < 2 * tries; ++attempt) {
            const auto side = static_cast<std::size_t>(attempt % 2);
            const HostMeter meter;
            const auto usage = usage_of(on_pixel4(launchers.at(side), "exec", words));
            elapsed.at(side) = std::min<Seconds>(elapsed.at(side), meter.elapsed());
            cpu.at(side) = std::min<Seconds>(cpu.at(side), usage.cpu_time);
        }
        add_times(table, "exec " + join(words, " "), cpu[0], cpu[1]);
        add_times(table, "exec " + join(words, " ") + ", elapsed", elapsed[0], elapsed[1]);
    }
}

void cold_build(Table& table) {
    const auto time_of = [](const fs::path& launcher) {
        const TemporaryDirectory cache(cache_directory() / "tmp");
        return usage_of(
                   {{launcher, "build"}, {{"HANDSET_CACHE", cache.path()}, {"HANDSET_BUILD", ""}}})
            .cpu_time;
    };
    add_times(table, "cold build", time_of(resource("handset")), time_of(baseline_launcher()));
}

JobOutcome launches_with(const Words& tuning) {
    const auto plans = plan_experiments({{.profile = "pixel4",
                                          .apps = {"numpy", "gdb", "node"},
                                          .machine = {.no_snapshots = true, .tuning = tuning}}});
    return run_job(plans[0].machine, plans[0].artefacts, plans[0].job);
}

/// Here the baseline is this build with every shortcut. The two run at once, to meet the same load.
void shortcuts(Table& table) {
    for (const std::string tuning :
         {"direct=on", "direct-vectors=off", "predict-returns=off", "keep-global-pages=off",
          "soft-tlb-bits=8", "jump-cache-bits=6", "direct-cache-mib=16", "direct=off",
          "direct=off,lean-tcg=off"}) {
        auto beside = std::async(std::launch::async, launches_with, Words{});
        const auto tuned = launches_with(split(tuning, ','));
        const auto usual = beside.get();
        if (encode_events(tuned.events) != encode_events(usual.events)) {
            throw std::runtime_error(tuning + " changed the result");
        }
        add_times(table, "launches with " + tuning, tuned.usage.cpu_time, usual.usage.cpu_time);
    }
}

} // namespace
} // namespace handset

int main(int count, char** words) try {
    using namespace handset;
    const std::map<std::string, void (*)(Table&)> parts{{"cold-build", cold_build},
                                                        {"fixed-costs", fixed_costs},
                                                        {"scenarios", scenarios},
                                                        {"shortcuts", shortcuts}};
    const Words chosen(words + 1, words + count);
    Table table({"CPU time of", "Measured", "Baseline", "Against it"});
    for (const auto& [name, part] : parts) {
        if (chosen.empty() ? part != cold_build : std::ranges::count(chosen, name) > 0) {
            part(table);
        }
    }
    std::cout << table.text();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
