// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include "harness/papers/asap/measures.hpp"
#include "harness/support/paths.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::reproduce::asap {
namespace {

using Words = std::vector<std::string>;

/// Of each kind, in paged-out.toml. The program's own code, stack and heap come on top.
constexpr double footprint_pages = 256;

std::string test_file(const std::string& name) {
    return resource("guest-kernel/tests/asap/" + name).string();
}

Experiment paged_out(const std::string& mechanism, const Words& parameters = {},
                     const Words& overrides = {}) {
    return {.scenario = test_file("paged-out.toml"),
            .profile = "pixel4",
            .with = {mechanism},
            .overrides = overrides,
            .scenario_overrides = parameters};
}

double only_value(const handset::Run& run, const SampleFigure& field) {
    return sample_values(run, field).at(0);
}

Captured run_after(const std::string& meddling) {
    return test::run_handset({"run", test_file("paged-out.toml"), "--profile", "pixel4", "--with",
                              "asap", "--param", "meddle=" + meddling});
}

void expect_whole_footprint_prepaged(const Words& parameters, const Words& overrides) {
    const auto runs = run_experiments(
        {paged_out("none", parameters, overrides), paged_out("asap", parameters, overrides)});
    const auto& stock = runs[0];
    const auto& changed = runs[1];
    EXPECT_NO_THROW(require_same_answers(stock, changed));
    EXPECT_LT(only_value(changed, &Sample::latency_ms), only_value(stock, &Sample::latency_ms));
    for (const char* kind : {"file", "anon"}) {
        const auto accuracy = accuracy_by_kernel(changed, kind);
        // The app overtakes the threads on some pages.
        EXPECT_GT(accuracy.used, footprint_pages / 2) << kind;
        EXPECT_GE(accuracy.used + accuracy.missed, footprint_pages) << kind;
    }
    // No page is read twice.
    EXPECT_LE(only_value(changed, guest_counter("pswpin")),
              only_value(stock, guest_counter("pswpin")) + 16);
}

TEST(Asap, PrepagesFromF2fsAndZramUnderTheClassicLru) {
    expect_whole_footprint_prepaged({}, {});
}

TEST(Asap, PrepagesFromExt4AndFlashSwapUnderTheMultiGenerationLru) {
    expect_whole_footprint_prepaged({"swap=swap", "lru_gen=y"}, {"system.data_filesystem=ext4"});
}

TEST(Asap, EachHalfPrepagesOnlyItsOwnKind) {
    const auto runs = run_experiments({paged_out("asap-file"), paged_out("asap-anon")});
    EXPECT_GT(only_value(runs[0], mechanism_counter("asap", "file_prepaged")), 0);
    EXPECT_EQ(only_value(runs[0], mechanism_counter("asap", "anon_prepaged")), 0);
    EXPECT_EQ(only_value(runs[1], mechanism_counter("asap", "file_prepaged")), 0);
    EXPECT_GT(only_value(runs[1], mechanism_counter("asap", "anon_prepaged")), 0);
}

TEST(Asap, TheKernelsAuditAgreesWithThePageTouchPlugin) {
    auto drifting = paged_out("asap", {"anon_repeat_percent=50", "file_repeat_percent=50"});
    drifting.machine.plugins.push_back(touch_plugin());
    const auto run = run_experiments({drifting}).at(0);
    for (const char* kind : {"file", "anon"}) {
        const auto own = accuracy_by_kernel(run, kind);
        const auto truth = accuracy_by_plugin(run, kind);
        EXPECT_GT(truth.wasted, 0) << kind;
        EXPECT_GT(truth.missed, 0) << kind;
        EXPECT_NEAR(own.precision_percent(), truth.precision_percent(), 2) << kind;
        EXPECT_NEAR(own.recall_percent(), truth.recall_percent(), 2) << kind;
    }
}

TEST(Asap, RefusesANewerOrDamagedCandidateTable) {
    const auto newer = run_after("sed -i '1s/1/2/' /data/asap/synthetic.table");
    EXPECT_EQ(newer.status, 2);
    EXPECT_NE(newer.errors.find("synthetic.table:1: version 2 is newer"), std::string::npos)
        << newer.errors;

    const auto damaged = run_after("sed -i '3s/^/x/' /data/asap/synthetic.table");
    EXPECT_EQ(damaged.status, 2);
    EXPECT_NE(damaged.errors.find("synthetic.table:3: expected"), std::string::npos)
        << damaged.errors;
}

TEST(Asap, SurvivesBadCommandsAndAppsThatChangeInMidPrepage) {
    const auto outcome = test::run_handset(
        {"exec", "--profile", "pixel4", "--set", "memory.dram.size=256 MiB", "--copy",
         test_file("../sysfs.py") + ":/data/", "--copy", test_file("interface.py") + ":/data/",
         "--", "python3", "/data/interface.py"});
    EXPECT_EQ(outcome.output, "passed\n") << outcome.errors;
}

TEST(LongAsap, ShortensTheSwitchOfEveryRealAppAndKeepsItsState) {
    const auto runs =
        run_experiments({{.scenario = "switch", .profile = "pixel4"},
                         {.scenario = "switch", .profile = "pixel4", .with = {"asap"}}});
    EXPECT_NO_THROW(require_same_answers(runs[0], runs[1]));
    const auto stock = app_latencies(runs[0]);
    EXPECT_EQ(stock.size(), 8);
    for (const auto& [app, latency] : app_latencies(runs[1])) {
        EXPECT_LT(latency, stock.at(app)) << app;
    }
}

} // namespace
} // namespace handset::reproduce::asap
