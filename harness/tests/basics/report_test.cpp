// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "harness/report/gate.hpp"
#include "harness/report/tables.hpp"
#include "harness/report/timeline.hpp"
#include "harness/report/trace.hpp"
#include "harness/result/document.hpp"
#include "harness/support/json.hpp"
#include "harness/support/text.hpp"
#include "harness/tests/basics/made_result.hpp"
#include "harness/tests/support/program.hpp"

namespace handset {
namespace {

using testing::HasSubstr;
using Fate = Check::Outcome;
using test::made_result;

/// A run for each of the latencies, with the seeds from 1.
Comparison runs_of(const std::vector<double>& latencies, const std::string& app = "notes") {
    std::vector<Result> results;
    for (const double latency : latencies) {
        results.push_back(made_result("pixel4", {}, results.size() + 1, latency, app));
    }
    return Comparison(results);
}

std::vector<Check> gate(const Comparison& current, const Comparison& baseline,
                        const GateRules& rules = {}) {
    return judge(current, &baseline, rules);
}

Json summary_of(const Comparison& comparison) {
    return parse_json(comparison_document(comparison, {}), "the comparison").at("summary");
}

TEST(Table, AlignsFiguresToTheRight) {
    Table table({"app", "ms"});
    table.add_row({"a\nb", "1.5 ± 0.1"});
    table.add_row({"gimp", "200"});
    EXPECT_EQ(table.text(), "app          ms\n"
                            "a b   1.5 ± 0.1\n"
                            "gimp        200\n");
}

TEST(Table, TextStaysTextInCsvHtmlAndMarkdown) {
    Table table({"=1+1", "-2.5", "say \"a,b\"", "<b>"});
    EXPECT_EQ(table.csv(), "'=1+1,-2.5,\"say \"\"a,b\"\"\",<b>\n");
    EXPECT_THAT(table.html(), HasSubstr("&lt;b&gt;"));
    Table shown({"app", "ms"});
    shown.add_row({"a|*b_c* _", "2"});
    EXPECT_EQ(shown.markdown(), "| app           |  ms |\n"
                                "| ------------- | --: |\n"
                                "| a\\|\\*b_c\\* \\_ |   2 |\n");
}

TEST(Comparison, ComparesAMechanismWithTheStockKernelOfItsOwnPhone) {
    const Comparison comparison({made_result("a", {}, 1, 100), made_result("a", {}, 2, 300),
                                 made_result("a", {"m"}, 1, 75), made_result("a", {"m"}, 2, 225),
                                 made_result("b", {}, 1, 10), made_result("b", {}, 2, 10),
                                 made_result("b", {"m"}, 1, 11), made_result("b", {"m"}, 2, 13)});
    ASSERT_EQ(comparison.variants.size(), 4);
    EXPECT_EQ(comparison.variants[3].label, "b m");
    EXPECT_EQ(comparison.variants[2].baseline, std::nullopt);
    // On b the ratio is 1.2, and its logarithm's margin is 12.7062 / 12: a factor of 2.883.
    EXPECT_THAT(side_by_side_table(comparison).csv(),
                HasSubstr("-25.0% ± 0.0,faster,10.00 ± 0.00,12.00 ± 12.71,"
                          "'+20.0% (-58.4 to +246.0),inconclusive\n"));
    EXPECT_THAT(flat_table(comparison).csv(),
                HasSubstr("launch,a,m,builtin,,notes,2,150.0000,952.9654,-25.0000,0.0000,"));
}

TEST(Comparison, GivesEachChangeAVerdict) {
    const auto verdict = [](const std::vector<double>& changed) {
        std::vector<Result> results;
        for (std::size_t seed = 0; seed < changed.size(); ++seed) {
            results.push_back(made_result("a", {}, seed, 100.0 + seed));
            results.push_back(made_result("b", {}, seed, changed[seed]));
        }
        const auto summary = summary_of(Comparison(results));
        EXPECT_TRUE(summary.at(0).at("verdict").is_null());
        EXPECT_EQ(summary.at(1).at("verdict"), summary.at(1).at("apps").at("notes").at("verdict"));
        return summary.at(1).at("verdict");
    };
    EXPECT_EQ(verdict({50, 52, 51}), "faster");
    EXPECT_EQ(verdict({150, 152, 151}), "slower");
    EXPECT_EQ(verdict({100, 101, 102}), "no change");
    EXPECT_EQ(verdict({80, 110, 90}), "inconclusive");
    EXPECT_EQ(verdict({10}), "inconclusive");
    EXPECT_EQ(verdict({100}), "inconclusive");
}

TEST(Comparison, ComparesPhonesWithTheFirst) {
    const Comparison comparison({made_result("a", {}, 1, 200), made_result("b", {}, 1, 150)});
    EXPECT_EQ(json_line(summary_of(comparison)[1]["apps"]["notes"]["change_percent"]),
              R"({"mean":-25.0,"ci95":null,"low":null,"high":null})");
}

TEST(Comparison, PoolsTheSeedsOfTwoFilesOnlyIfTheyWereMadeAlike) {
    std::vector results{made_result("a", {}, 1, 10), made_result("a", {}, 2, 11),
                        made_result("a", {}, 3, 12)};
    results[2].provenance->digests.kernel = "patched";
    const Comparison comparison(results, {"one", "two", "three"});
    ASSERT_EQ(comparison.variants.size(), 2);
    EXPECT_THAT(comparison.variants[0].seeds(), testing::ElementsAre(1, 2));
    EXPECT_EQ(comparison.variants[1].label, "three");
}

TEST(Comparison, PrintsNoPercentileOfOneSample) {
    auto result = made_result("a", {}, 1, 10);
    EXPECT_THAT(printed_report(Comparison({result})), testing::Not(HasSubstr("percentile")));
    EXPECT_THAT(flat_table(Comparison({result})).csv(), HasSubstr("notes,1,10.0000,,,,,,10,"));
    result.outcome.latency_ms = Stats::of({10, 30});
    EXPECT_THAT(printed_report(Comparison({result})),
                testing::ContainsRegex("99th percentile, ms +30.0"));
}

TEST(Gate, FailsOnlyPastTheToleranceAndTellsOfGains) {
    EXPECT_EQ(gate(runs_of({105}), runs_of({100})).front().outcome, Fate::passed);
    EXPECT_EQ(gate(runs_of({50}), runs_of({100})).front().outcome, Fate::improved);
    const auto checks = gate(runs_of({106}, "a<b"), runs_of({100}, "a<b"));
    EXPECT_EQ(checks.front().outcome, Fate::regressed);
    EXPECT_THAT(junit_report(checks),
                testing::AllOf(HasSubstr(R"(tests="2" failures="2")"), HasSubstr("name=\"a&lt;b\""),
                               HasSubstr("+6.0%")));
}

TEST(Gate, ByIntervalsIsUnsureWhileTheToleranceLiesWithinOne) {
    const auto check = [](const std::vector<double>& latencies) {
        const auto first =
            gate(runs_of(latencies), runs_of({100, 100, 100, 100}), {5, true}).front();
        return std::pair(first.outcome, first.is_sure);
    };
    EXPECT_EQ(check({110, 111, 110, 109}), std::pair(Fate::regressed, true));
    EXPECT_EQ(check({101, 99, 100, 102}), std::pair(Fate::passed, true));
    EXPECT_EQ(check({67, 106, 150, 110}), std::pair(Fate::passed, false));
    EXPECT_EQ(check({104, 108, 105, 107}), std::pair(Fate::regressed, false));
}

TEST(Gate, DoesNotPassByComparingNothing) {
    EXPECT_THROW(gate(runs_of({1}, "new"), runs_of({1}, "old")), InputError);
    const Comparison others({made_result("a", {}, 1, 1), made_result("b", {}, 1, 1)});
    EXPECT_THROW(gate(runs_of({1}), others), InputError);
}

handset::Run made_timeline_run() {
    const auto* stream = R"({"event":"mark","label":"measure begin","time_ns":1000})"
                         "\n"
                         R"({"event":"mark","label":"measure end","time_ns":5000,)"
                         R"("core_timeline":[[1,0,2500]],)"
                         R"("storage_timeline":[["read",3,2000,3000],["queue_depth",4,4000,4500]]})"
                         "\n";
    return {{}, EventDecoder().feed(stream)};
}

TEST(Timeline, SlicesTheMeasuredSpan) {
    EXPECT_EQ(json_line(Timeline(made_timeline_run()).sliced(4)["rows"]),
              R"([{"name":"core 1","kind":"core","values":[100,50,0,0]},)"
              R"({"name":"die 3","kind":"die","values":[0,100,0,0]},)"
              R"({"name":"collection","kind":"collection","values":[0,0,0,0]},)"
              R"({"name":"queue depth","kind":"depth","values":[0,0,0,200]}])");
}

TEST(Trace, IsJsonInMicrosecondsOfVirtualTime) {
    const TemporaryDirectory folder;
    AtomicFile file(folder / "trace");
    write_trace(made_timeline_run(), file);
    file.commit();
    EXPECT_THAT(json_line(parse_json(read_file(folder / "trace"), "trace")),
                testing::AllOf(HasSubstr(R"("ts":4.0,"args":{"commands":4})"),
                               HasSubstr(R"("name":"read","ts":2.0,"dur":1.0)")));
}

} // namespace
} // namespace handset
