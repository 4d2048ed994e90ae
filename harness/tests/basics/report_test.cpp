// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "harness/report/gate.hpp"
#include "harness/report/tables.hpp"
#include "harness/report/timeline.hpp"
#include "harness/report/trace.hpp"
#include "harness/result/experiment.hpp"
#include "harness/support/text.hpp"
#include "harness/tests/support/program.hpp"

namespace handset {
namespace {

using testing::HasSubstr;
using Outcome = Verdict::Outcome;

Json made_result(const std::string& profile, const std::vector<std::string>& with, int seed,
                 double latency_ms, const std::string& app = "notes") {
    const Json measured{{"latency_ms", Stats::of({latency_ms})}};
    return {{"schema", 1},
            {"scenario", "launch"},
            {"profile", profile},
            {"with", with},
            {"seed", seed},
            {"latency_ms", Stats::of({latency_ms})},
            {"apps", {{app, measured}}}};
}

Comparison one_run(double latency_ms, const std::string& app = "notes") {
    return Comparison(Json::array({made_result("pixel4", {}, 1, latency_ms, app)}));
}

TEST(Table, AlignsFiguresToTheRight) {
    Table table({"app", "ms"});
    table.add_row({"a\nb", "1.5 ± 0.1"});
    table.add_row({"gimp", "200"});
    EXPECT_EQ(table.text(), "app          ms\n"
                            "a b   1.5 ± 0.1\n"
                            "gimp        200\n");
}

TEST(Table, TextStaysTextInCsvAndHtml) {
    Table table({"=1+1", "-2.5", "say \"a,b\"", "<b>"});
    EXPECT_EQ(table.csv(), "'=1+1,-2.5,\"say \"\"a,b\"\"\",<b>\n");
    EXPECT_THAT(table.html(), HasSubstr("&lt;b&gt;"));
}

TEST(Comparison, ComparesAMechanismWithTheStockKernelOfItsOwnPhone) {
    const Comparison comparison(Json::array(
        {made_result("a", {}, 1, 100), made_result("a", {}, 2, 300), made_result("a", {"m"}, 1, 50),
         made_result("a", {"m"}, 2, 250), made_result("b", {}, 1, 10), made_result("b", {}, 2, 10),
         made_result("b", {"m"}, 1, 11), made_result("b", {"m"}, 2, 13)}));
    ASSERT_EQ(comparison.variants.size(), 4);
    EXPECT_EQ(comparison.variants[3].label, "b m");
    EXPECT_EQ(comparison.variants[2].baseline, std::nullopt);
    // On b the changes are 10% and 30%, so the margin is 12.7062 * 10.
    EXPECT_THAT(side_by_side_table(comparison).csv(),
                HasSubstr("-25.0% ± 0.0,10.0 ± 0.0,12.0 ± 12.7,'+20.0% ± 127.1\n"));
    EXPECT_THAT(flat_table(comparison).csv(),
                HasSubstr("launch,a,m,builtin,,notes,2,150.0000,1270.6200,-25.0000,0.0000,"));
}

TEST(Comparison, ComparesPhonesWithTheFirst) {
    const Comparison comparison(
        Json::array({made_result("a", {}, 1, 200), made_result("b", {}, 1, 150)}));
    EXPECT_EQ(json_line(comparison.summary()[1]["apps"]["notes"]["change_percent"]),
              R"({"mean":-25.0,"ci95":null})");
}

TEST(Gate, FailsOnlyPastTheTolerance) {
    EXPECT_EQ(judge(one_run(105), one_run(100), 5).front().outcome, Outcome::passed);
    EXPECT_EQ(judge(one_run(50), one_run(100), 0).front().outcome, Outcome::passed);
    const auto verdicts = judge(one_run(106, "a<b"), one_run(100, "a<b"), 5);
    EXPECT_EQ(verdicts.front().outcome, Outcome::regressed);
    EXPECT_THAT(junit_report(verdicts),
                testing::AllOf(HasSubstr(R"(tests="2" failures="2")"), HasSubstr("name=\"a&lt;b\""),
                               HasSubstr("+6.0%")));
}

TEST(Gate, DoesNotPassByComparingNothing) {
    EXPECT_THROW(judge(one_run(1, "new"), one_run(1, "old"), 5), InputError);
    const Comparison others(Json::array({made_result("a", {}, 1, 1), made_result("b", {}, 1, 1)}));
    EXPECT_THROW(judge(one_run(1), others, 5), InputError);
}

TEST(Gate, ReadsABaselineSavedByPowerShellAndRefusesOthers) {
    const TemporaryDirectory folder;
    std::string utf16 = "\xff\xfe";
    for (const char letter : join(split(json_document(made_result("a", {}, 1, 7)), '\n'), "\r\n")) {
        utf16 += {letter, '\0'};
    }
    write_scratch_file(folder / "base", utf16);
    EXPECT_EQ(read_baseline(folder / "base").variants.at(0).interval("", mean_latency)->mean, 7);
    for (const auto& [text, reason] :
         std::map<std::string, std::string>{{"", "is not JSON"},
                                            {"[]", "is not a result"},
                                            {std::string(100, '['), "nested"},
                                            {R"({"schema": 2})", "has schema 2"},
                                            {R"({"schema": 1, "runs": []})", "holds no run"}}) {
        write_scratch_file(folder / "base", text);
        EXPECT_THAT([&] { read_baseline(folder / "base"); },
                    testing::ThrowsMessage<InputError>(HasSubstr(reason)));
    }
}

handset::Run made_timeline_run() {
    const auto* stream = R"({"event":"mark","label":"measure begin","time_ns":1000})"
                         "\n"
                         R"({"event":"mark","label":"measure end","time_ns":5000,)"
                         R"("core_timeline":[[1,0,2500]],)"
                         R"("storage_timeline":[["read",3,2000,3000],["queue_depth",4,4000,4500]]})"
                         "\n";
    return {Json::object(), MessageDecoder().feed(stream)};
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
