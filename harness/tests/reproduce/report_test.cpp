// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/papers/report.hpp"

#include <gmock/gmock.h>

#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::reproduce {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

std::vector<Reproduction> example() {
    Figure figure{"Time", "ms"};
    figure.set("<b>app", "cold", 200);
    figure.set("other", "warm", 1.5);
    return {{"toy",
             {{{"speed", "%", -48, percent_change(200, 150), "handset run a"},
               {"size", "MB", 3, mean_of({}), "handset run a"}},
              {figure}}}};
}

TEST(ReproduceReport, JsonHasTheContractsFieldsAndNullForWhatIsMissing) {
    const Json report = parse_json(json_line(report_json(example())), "the report");
    EXPECT_EQ(report.at("schema"), 1);
    EXPECT_EQ(json_line(report.at("claims").at(0)),
              R"({"paper":"toy","claim":"speed","unit":"%","published":-48.0,"measured":-25.0,)"
              R"("command":"handset run a"})");
    EXPECT_TRUE(report.at("claims").at(1).at("measured").is_null());
    EXPECT_EQ(json_line(report.at("figures").at(0).at("series")),
              R"([{"name":"cold","values":[200.0,null]},{"name":"warm","values":[null,1.5]}])");
}

TEST(ReproduceReport, TextGivesASharedCommandOnce) {
    const std::string text = report_text(example());
    EXPECT_THAT(text, ContainsRegex("speed +% +-48.0 +-25.0 +\\[1\\]"));
    EXPECT_THAT(text, HasSubstr("[1] handset run a\n"));
    EXPECT_THAT(text, Not(HasSubstr("[2]")));
}

TEST(ReproduceReport, NamesStayTextOnThePage) {
    const std::string html = report_html(example());
    EXPECT_THAT(html, HasSubstr("&lt;b&gt;app"));
    EXPECT_THAT(html, Not(HasSubstr("<b>app")));
}

TEST(ReproduceCommand, RefusesAnUnknownPaperAndNamesTheKnown) {
    const Captured captured = test::run_handset({"reproduce", "fast"});
    EXPECT_EQ(captured.status, 2);
    EXPECT_THAT(captured.errors, HasSubstr("paralfetch"));
}

} // namespace
} // namespace handset::reproduce
