// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include "harness/papers/mars/relaunches.hpp"
#include "harness/papers/paper.hpp"
#include "harness/support/paths.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::reproduce::mars {
namespace {

using Words = std::vector<std::string>;

std::string test_file(const std::string& name) {
    return resource("guest-kernel/tests/mars/" + name).string();
}

/// The cases are functions of guest.py.
void expect_cases_to_pass(const std::string& profile, const std::string& area, const Words& cases) {
    Words arguments = {"exec", "--profile", profile, "--set", "memory.dram.size=128 MiB"};
    arguments.insert(arguments.end(),
                     {"--copy", test_file("../sysfs.py") + ":/data/", "--copy",
                      test_file("guest.py") + ":/data/", "--", "python3", "/data/guest.py", area});
    arguments.insert(arguments.end(), cases.begin(), cases.end());
    const auto outcome = test::run_handset(arguments);
    EXPECT_EQ(outcome.output, "passed\n") << outcome.errors;
}

Experiment swapped_out(const Words& with, const Words& parameters = {}) {
    return {.scenario = test_file("swapped-out.toml"),
            .profile = "nexus4",
            .with = with,
            .scenario_overrides = parameters};
}

double of_relaunch(const handset::Run& run, const SampleFigure& field) {
    return field(run.result.outcome.samples.back());
}

TEST(Mars, KeepsPagesWholeOnAPartitionThroughForksExitsAFullAreaAndSwapoff) {
    expect_cases_to_pass("nexus4", "/dev/swap",
                         {"bad_input", "whole_extents", "fork_and_exit", "nearly_full",
                          "swapoff_and_switches_in_mid_read"});
}

TEST(Mars, ReadsAndDiscardsExtentsOfASwapFile) {
    expect_cases_to_pass("nexus4", "/data/swap", {"whole_extents", "discards"});
}

TEST(Mars, ControlsReclaimAndWriteBackAroundALaunch) {
    expect_cases_to_pass("pixel4", "/dev/swap", {"reserve", "protection", "write_back"});
}

TEST(Mars, RelaunchesInFewReadsAndReadsNoPageTwiceBesideAsap) {
    const auto runs = run_experiments(
        {swapped_out({"none"}), swapped_out({"mars-extents"}), swapped_out({"mars", "asap-anon"})});
    const auto& stock = runs[0];
    for (const auto* run : {&runs[1], &runs[2]}) {
        EXPECT_NO_THROW(require_same_state(stock.result, run->result));
        EXPECT_LT(of_relaunch(*run, &Sample::latency_ms), of_relaunch(stock, &Sample::latency_ms));
        // The app has 1024 pages of state, and its stack and heap.
        EXPECT_GE(of_relaunch(*run, mechanism_counter("mars", "pages_read")), 960);
        EXPECT_LE(of_relaunch(*run, guest_counter("pswpin")),
                  of_relaunch(runs[1], guest_counter("pswpin")) + 16);
        EXPECT_LE(of_relaunch(*run, mechanism_counter("mars", "read_requests")), 32);
    }
}

TEST(Mars, HoldsAManagedAppsCollectionUntilItIsInTheForeground) {
    const auto runs = run_experiments(
        {swapped_out({"mars"}), swapped_out({"mars"}, {"mars.runtimes=['synthetic']"})});
    EXPECT_EQ(runs[0].result.outcome.samples.front().series, "collection");
    EXPECT_EQ(runs[1].result.outcome.samples.size(), 1);
    EXPECT_EQ(runs[1].result.outcome.memory["mars"]["collections_held"].whole(), 1);
}

TEST(LongMars, RelaunchesRealAppsFasterThanStockSwapAndKeepsTheirState) {
    std::vector<Experiment> experiments;
    for (const char* mechanism : {"none", "mars"}) {
        experiments.push_back({.scenario = "relaunch", .profile = "nexus4", .with = {mechanism}});
        scale_down(experiments.back());
    }
    const auto runs = run_experiments(experiments);
    EXPECT_NO_THROW(require_same_state(runs[0].result, runs[1].result));
    const auto stock = Relaunches::of(runs[0].result);
    const auto changed = Relaunches::of(runs[1].result);
    EXPECT_LT(changed.relaunch_ms, stock.relaunch_ms);
    EXPECT_GT(changed.swap_in_mb_per_s, stock.swap_in_mb_per_s);
    EXPECT_EQ(changed.alive_percent, 100);
}

} // namespace
} // namespace handset::reproduce::mars
