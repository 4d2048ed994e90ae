// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "harness/report/gate.hpp"
#include "harness/result/axes.hpp"
#include "harness/result/metrics.hpp"
#include "harness/result/why.hpp"
#include "harness/runner/grid.hpp"
#include "harness/tests/basics/made_result.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Named<Stats> metrics_in(const std::string& output, const std::vector<std::string>& metrics) {
    return find_metrics({.metrics = metrics}, {.status = 0, .output = output}, {});
}

TEST(Metrics, AreEveryMatchOfTheirGroup) {
    const auto score = metrics_in("score 10\n\xff\nscore 3e1\n", {"s=^score (\\S+)"})["s"];
    EXPECT_EQ(score.count, 2);
    EXPECT_EQ(score.mean, 20);
    EXPECT_THROW(metrics_in("nothing", {"s=score (\\d+)"}), InputError);
    EXPECT_THROW(metrics_in("score high", {"s=score (\\S+)"}), InputError);
    EXPECT_THROW(metrics_in("no report", {"iops"}), InputError);
    for (const auto* wrong : {"s=no group", "s=(", "=(x)", "s:up=(x)", "iosp"}) {
        EXPECT_THROW(check_metric(wrong), InputError) << wrong;
    }
}

TEST(Metrics, OfFioNeedNoPatternAndCoverAllItsJobs) {
    auto metrics = metrics_in(R"(a note
{ "fio version": "fio-3.33", "jobs": [
  {"read": {"iops": 100, "bw_bytes": 2e6, "total_ios": 10, "lat_ns": {"mean": 1000}}},
  {"read": {"iops": 300, "bw_bytes": 1e6, "total_ios": 30, "lat_ns": {"mean": 5000}}}]
}
a last word)",
                              {});
    EXPECT_EQ(metrics["read_iops"].mean, 400);
    EXPECT_EQ(metrics["read_mb_s"].mean, 3);
    EXPECT_EQ(metrics["read_latency_us"].mean, 4);
    EXPECT_EQ(metrics.find("write_iops"), nullptr);
}

TEST(Metrics, KnowWhetherMoreIsBetter) {
    for (const auto* name : {"score", "read_iops", "read_mb_s", "ops_per_s"}) {
        EXPECT_TRUE(more_is_better({}, name)) << name;
    }
    for (const auto* name : {"seconds", "read_p99_us", "runtime", "major_faults"}) {
        EXPECT_FALSE(more_is_better({}, name)) << name;
    }
    EXPECT_FALSE(more_is_better({.metrics = {"score:lower=(.)"}}, "score"));
}

TEST(Metrics, FailTheGateWhenTheyGetWorse) {
    const auto scoring = [](const std::string& name, double value) {
        auto result = made_result("a", {}, 1, 10);
        result.outcome.metrics.emplace()[name] = Stats::of({value});
        return Comparison({result});
    };
    const auto fate = [&](const std::string& name, double value) {
        const auto baseline = scoring(name, 100);
        return judge(scoring(name, value), &baseline, {}).back().outcome;
    };
    EXPECT_EQ(fate("iops", 90), Check::Outcome::regressed);
    EXPECT_EQ(fate("iops", 110), Check::Outcome::improved);
    EXPECT_EQ(fate("time_ms", 110), Check::Outcome::regressed);
}

TEST(Axes, GoToTheOptionThatTheirNameMeans) {
    std::vector experiments{Experiment{.profile = "p"}};
    for (const auto* axis :
         {"storage.fill=0,1", "/sys/a=x,y", "lists=[1,2],[3]", "append=,quiet"}) {
        experiments = crossed(experiments, axis);
    }
    ASSERT_EQ(experiments.size(), 16);
    EXPECT_EQ(command_line(experiments[1]),
              "handset run launch --profile p --set storage.fill=0 "
              "--param 'lists=[1,2]' --write /sys/a=x --append quiet");
    EXPECT_EQ(command_line(off_axes(experiments[15])), "handset run launch --profile p");
    EXPECT_THROW(crossed(experiments, "rounds=1"), InputError);
}

TEST(Axes, HaveTheirFirstValueAsTheBaselineOnEachPhone) {
    std::vector<Result> results;
    for (const auto& experiment : crossed({{.profile = "a"}, {.profile = "b"}}, "/sys/x=1,2")) {
        results.push_back({experiment});
    }
    const Comparison comparison(results);
    EXPECT_EQ(comparison.variants.at(2).baseline, std::nullopt);
    EXPECT_EQ(comparison.variants.at(3).baseline, 2);
    EXPECT_EQ(comparison.variants.at(3).label, "b x=2");
}

TEST(Axes, AndWritesCopiesAndBootArgumentsWorkInASweep) {
    const TemporaryDirectory folder;
    write_scratch_file(folder / "grid.toml", R"(profiles = "p"
        append = ["quiet"]
        copy = ["tool:/data/"]
        write."/proc/sys/vm/swappiness" = [10, 100]
        vary.append = ["a", "b"])");
    const auto points = read_sweep(folder / "grid.toml");
    ASSERT_EQ(points.size(), 4);
    EXPECT_THAT(command_line(points[3]),
                HasSubstr("--write /proc/sys/vm/swappiness=100 --append quiet --append b --copy " +
                          (folder / "tool").string() + ":/data/tool"));
}

TEST(Why, ListsTheCountersThatMovedBeyondTheirNoise) {
    std::vector<Result> results;
    const auto add = [&results](const char* profile, std::int64_t faults, std::int64_t noisy) {
        auto& result = results.emplace_back(made_result(profile, {}, results.size() % 3, 10));
        auto& guest = result.outcome.memory.member("guest");
        guest.set("pgmajfault", faults);
        guest.set("pgfree", noisy);
        guest.set("pgfault", std::int64_t{500});
    };
    add("a", 33, 100), add("a", 34, 900), add("a", 32, 500);
    add("b", 19, 900), add("b", 19, 200), add("b", 19, 1500);
    const Comparison comparison(results);
    EXPECT_THAT(moved_counters(comparison.variants[0], comparison.variants[1]),
                ElementsAre(testing::FieldsAre("memory.guest.pgmajfault", 33, 19)));
}

} // namespace
} // namespace handset::test
