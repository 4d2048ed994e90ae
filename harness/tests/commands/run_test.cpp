// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/artefacts.hpp"
#include "harness/tests/commands/fixture.hpp"

namespace handset::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using Compare = InFolder;

TEST_F(Compare, GivesEachRunAsRunDoesWithProfilesOutermost) {
    const auto compared = parse_json(
        expect_status(
            0, words("compare tiny.toml --profile pixel4 --profile nexus4 --repeat 2 --json"))
            .output,
        "compare");
    const auto& runs = compared.at("runs");
    ASSERT_EQ(runs.size(), 4);
    const auto alone = expect_status(0, words("run tiny.toml --profile nexus4 --json"));
    EXPECT_EQ(repeatable_part(json_line(runs[2])), repeatable_part(alone.output));
    EXPECT_NE(runs[0]["latency_ms"]["mean"], runs[1]["latency_ms"]["mean"]);
    EXPECT_GT(runs[0]["host"]["peak_rss_mib"], 20);
    const auto& change = compared.at("summary").at(1).at("change_percent");
    EXPECT_GT(change.at("mean"), change.at("ci95"));
}

TEST_F(Compare, RunsThatBeginAlikePrepareOnce) {
    write_new_scenario();
    const auto runs = parse_json(
        expect_status(0, words("compare new.toml --profile pixel4 --profile pixel4 --json")).output,
        "compare")["runs"];
    EXPECT_LT(runs.at(0)["host"]["restored_stages"], runs.at(1)["host"]["restored_stages"]);
    EXPECT_EQ(without_host(runs[0]), without_host(runs[1]));
}

TEST_F(Compare, TheGatePassesAnEqualKernelAndFailsSlowerFlash) {
    const auto image = ArtefactBuilder().build({load_profile("pixel4")}).kernel;
    std::filesystem::copy_file(image, folder / "Image");
    write("base.json", expect_status(0, words("run tiny.toml --profile pixel4 --json")).output);
    const std::string gate = "compare tiny.toml --profile pixel4 --baseline base.json "
                             "--junit junit.xml --kernel Image --tolerance ";
    expect_status(0, words(gate + "0 --kernel builtin"));
    EXPECT_THAT(read_file(folder / "junit.xml"), HasSubstr(R"(tests="4" failures="0")"));
    const auto slower = expect_status(1, words(gate + "5 --set storage.nand.read=1ms"));
    EXPECT_THAT(slower.errors, HasSubstr("regressed: list"));
    EXPECT_THAT(read_file(folder / "junit.xml"), HasSubstr(R"(tests="2" failures="2")"));
}

TEST_F(Compare, ThePageDrawsInChromiumAndLeavesTheResultAlone) {
    require_host_packages({"chromium"});
    const auto run = words("run tiny.toml --profile pixel4 --json --app",
                           {"ls /usr # </script><img src=x onerror=document.body.remove()>"});
    auto with_page = run;
    with_page.insert(with_page.end(), {"--html", "page.html"});
    EXPECT_EQ(repeatable_part(expect_status(0, with_page).output),
              repeatable_part(expect_status(0, run).output));
    // No name resolves, so the page is shown to need no network.
    const auto browser = capture(
        {words("chromium --headless --no-sandbox --disable-gpu "
               "--disable-background-networking --dump-dom",
               {"--host-resolver-rules=MAP * ~NOTFOUND",
                "--user-data-dir=" + (folder / "browser").string(), folder / "page.html"})});
    const auto shown = browser.output.substr(0, browser.output.find("</main>"));
    EXPECT_THAT(shown, AllOf(HasSubstr(R"("bars" data-drawn="yes")"),
                             HasSubstr(R"("distributions" data-drawn="yes")"),
                             HasSubstr(R"("timeline" data-drawn="yes")"),
                             HasSubstr(R"("kind":"die")"), HasSubstr(R"("kind":"core")"),
                             HasSubstr("&lt;img src=x"), testing::Not(HasSubstr("<img"))))
        << browser.errors;
}

TEST_F(Compare, AnAppsNameComesBackWholeFromCsvAndJunit) {
    const std::string name = R"(true # "a",b ]]></testcase> &amp; it's {{x}} $(touch made))";
    write("table.csv",
          expect_status(
              0, words("run tiny.toml --profile pixel4 --csv --junit junit.xml --app", {name}))
              .output);
    ProcessSpec readers{{"/usr/bin/python3", "-c", R"(
import csv, xml.etree.ElementTree as xml
print(next(csv.DictReader(open('table.csv')))['app'])
print(xml.parse('junit.xml').find('.//testcase').get('name')))"}};
    readers.directory = folder.path();
    const auto read = capture(readers);
    EXPECT_EQ(read.output, name + '\n' + name + '\n') << read.errors;
    EXPECT_FALSE(std::filesystem::exists(folder / "made"));
}

TEST_F(Compare, ATraceHasTheAppAndTheDiesWithinItsLaunch) {
    expect_status(0, words("run tiny.toml --profile pixel4 --trace trace.json"));
    const auto trace = parse_json(read_file(folder / "trace.json"), "trace");
    std::map<std::string, std::pair<double, double>> last_slices;
    for (const auto& event : trace.at("traceEvents")) {
        if (event.at("ph") == "X") {
            const std::string name = event.at("name");
            last_slices[split(name, ' ').front()] = {event.at("ts"), event.at("dur")};
        }
    }
    const auto [start, length] = last_slices.at("list");
    for (const auto* name : {"ls", "read"}) {
        EXPECT_NEAR(last_slices.at(name).first, start + length / 2, length / 2) << name;
    }
}

} // namespace
} // namespace handset::test
