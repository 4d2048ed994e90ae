// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/scenario/scenario.hpp"

#include <gmock/gmock.h>

#include "harness/scenario/agent_steps.hpp"
#include "harness/support/files.hpp"
#include "harness/support/temporary.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using Lines = std::vector<std::string>;

class ScenarioFile : public testing::Test {
protected:
    Scenario load(const std::string& text) {
        workload.scenario = folder / "mine.toml";
        write_file(workload.scenario, text);
        return Scenario(workload);
    }

    Lines stages(const std::string& text) { return load(text).stages(load_profile("pixel4")); }

    /// The labels of the scenario's own marks.
    Lines labels(const std::string& text) {
        const std::string start = R"({"do":"mark","label":")";
        Lines found;
        for (const auto& line : split(join(stages(text), ""), '\n')) {
            if (line.starts_with(start) && !line.starts_with(start + "measure ")) {
                found.push_back(split(line.substr(start.size()), '"').front());
            }
        }
        return found;
    }

    std::string refusal(const std::string& text) {
        try {
            stages(text);
        } catch (const InputError& error) {
            return error.what();
        }
        return "accepted";
    }

    TemporaryDirectory folder;
    Workload workload;
};

TEST_F(ScenarioFile, RepeatIsTheOuterLoop) {
    EXPECT_THAT(labels(R"(measure = [
        { do = "mark", repeat = 2, each = ["a", "b"], as = "x", label = "{{round}}{{x}}{{index}}" }])"),
                ElementsAre("0a0", "0b1", "1a0", "1b1"));
}

TEST_F(ScenarioFile, OrderPutsSomeItemsFirst) {
    EXPECT_THAT(labels(R"(measure = [
        { do = "mark", each = ["a", "b", "c", "d"], order = [2, 9, 0], label = "{{app}}" }])"),
                ElementsAre("c", "a", "b", "d"));
}

TEST_F(ScenarioFile, ParametersPickFromTablesAndDecideConditions) {
    const std::string text = R"(
        parameters = { which = "one", lists = { one = ["a"], two = ["b", "c == c"] } }
        measure = [{ each = "{{lists.{{which}}}}", as = "x", steps = [
            { do = "mark", label = "is {{x}}", when = "{{x}} == b" },
            { do = "mark", label = "not {{x}}", unless = "{{x}} == b" }] }])";
    EXPECT_THAT(labels(text), ElementsAre("not a"));
    workload.parameters = {"which=two"};
    EXPECT_THAT(labels(text), ElementsAre("is b", "not c == c"));
}

TEST_F(ScenarioFile, RandomNumbersFollowTheSeedAndNotTheOtherSteps) {
    const std::string text = R"(
        parameters = { extra = 0 }
        setup = [{ do = "run", repeat = "{{extra}}", command = "echo {{random}}" }]
        [[measure]]
        each = [1, 2, 3, 4, 5, 6]
        shuffle = true
        pick = 4
        steps = [{ do = "mark", label = "{{app}} {{random}}" }])";
    const auto first = labels(text);
    EXPECT_EQ(first.size(), 4);
    workload.parameters = {"extra=3"};
    EXPECT_EQ(labels(text), first);
    workload.seed = 2;
    EXPECT_NE(labels(text), first);
}

TEST_F(ScenarioFile, EachPhaseWithWorkEndsAStage) {
    EXPECT_EQ(stages("measure = []").size(), 1);
    EXPECT_THAT(stages(R"(prepare = [{ do = "sync" }]
                          setup = [{ do = "sleep", time = "2 ms" }]
                          learn = [{ do = "home" }]
                          measure = [{ do = "zram", size = "1 GiB" }])"),
                ElementsAre(HasSubstr("sync"),
                            AllOf(HasSubstr(R"("time":2000000)"), Not(HasSubstr("home"))),
                            HasSubstr(R"("size":1073741824)")));
}

TEST_F(ScenarioFile, StepsDoNotDependOnHowTheFileIsLaidOut) {
    EXPECT_EQ(
        stages("[[measure]]\ndo = 'write'\npath = '/a'\nvalue = 1"),
        stages("\xef\xbb\xbf# note\r\n\r\nmeasure = [{ value = 1, path = '/a', do = 'write' }]"));
}

TEST_F(ScenarioFile, AUsersCommandStaysText) {
    workload.apps = {R"(echo "{{seed}}" $HOME)"};
    EXPECT_THAT(stages("measure = [{ do = 'launch', each = '{{apps}}' }]").front(),
                HasSubstr(R"("command":["sh","-c","echo \"{{seed}}\" $HOME"])"));
}

TEST_F(ScenarioFile, AScenariosParameterBeatsAnAppsDefault) {
    const std::string text = R"(
        app.mine = { command = ["run", "{{size}}", "{{key}}"], parameters = { size = 1 } }
        measure = [{ do = "launch", app = "mine" }])";
    EXPECT_THAT(stages(text).front(), HasSubstr(R"(["run","1","mine"])"));
    workload.parameters = {"size=5"};
    EXPECT_THAT(stages(text).front(), HasSubstr(R"(["run","5","mine"])"));
}

TEST_F(ScenarioFile, ProfileOverridesAndPackages) {
    const auto scenario = load(R"(
        packages = ["jq"]
        parameters = { ram = "1 GiB" }
        profile = { "memory.dram.size" = "{{ram}}", storage = { fill = 0.5 } }
        measure = [])");
    EXPECT_THAT(scenario.profile_overrides(),
                ElementsAre("memory.dram.size=1 GiB", "storage.fill=0.5"));
    EXPECT_THAT(scenario.packages(), ElementsAre("jq"));
}

TEST_F(ScenarioFile, MistakesAreRefusedWithTheirLine) {
    const std::vector<std::pair<std::string, std::string>> mistakes = {
        {"{ do = 'lunch' }", "launch"},
        {"{ do = 'launch', app = 'nod' }", "node"},
        {"{ do = 'launch', app = 'node', clod = true }", "cold"},
        {"{ do = 'launch' }", "app"},
        {"{ do = 'switch', app = 'node' }", "stays alive"},
        {"{ do = 'sleep', time = 5 }", "unit"},
        {"{ do = 'write', path = '/p', value = nan }", "finite"},
        {"{ do = 'mark', label = '{{sed}}' }", "seed"},
        {"{ do = 'mark', label = '{{seed' }", "has no }}"},
        {"{ do = 'sync', shuffle = true }", "needs 'each'"},
        {"{ do = 'sync', with = 'magic' }", "no mechanism"},
        {"{ do = 'magic.go' }", "no mechanism"},
        {"{ repeat = 1000000000, steps = [] }", "more than 200000 steps"},
        {"{ repeat = 2 }", "either 'do' or 'steps'"},
    };
    for (const auto& [step, hint] : mistakes) {
        EXPECT_THAT(refusal("measure = [\n" + step + "]"),
                    AllOf(HasSubstr("mine.toml:2"), HasSubstr(hint)));
    }
}

TEST_F(ScenarioFile, TheSmallestNumberIsPassedOn) {
    EXPECT_THAT(stages("measure = [{ do = 'write', path = '/p', value = 5e-324 }]").back(),
                HasSubstr("5e-324"));
}

TEST_F(ScenarioFile, WrongOptionsAndNewerFilesAreRefused) {
    EXPECT_THAT(refusal("version = 2\nmeasure = []"), HasSubstr("version"));
    workload.parameters = {"round=2"};
    EXPECT_THAT(refusal("parameters.rounds = 1\nmeasure = []"), HasSubstr("rounds"));
    workload = {};
    workload.with = {"magic"};
    EXPECT_THAT(refusal("measure = []"), HasSubstr("no mechanism"));
}

TEST_F(ScenarioFile, TextThatGrowsWithoutBoundIsRefusedWithItsLine) {
    std::string steps = "{do = 'run', command = 'echo {{p11}}'}";
    for (int depth = 11; depth > 0; --depth) {
        const auto tenfold = join(Lines(10, "{{p" + std::to_string(depth - 1) + "}}"), "");
        steps = "{each = ['" + tenfold + "'], as = 'p" + std::to_string(depth) + "', steps = [" +
                steps + "]}";
    }
    EXPECT_THAT(refusal("parameters.p0 = 'hahahaha'\nmeasure = [" + steps + "]"),
                AllOf(HasSubstr("mine.toml:2"), HasSubstr("limit of 8 MiB")));
    const auto large = "parameters.p = '" + std::string(900'000, 'x') + "'\n";
    EXPECT_THAT(refusal(large + "measure = [{do = 'sync', repeat = 9999, when = '{{p}} == 1'}]"),
                AllOf(HasSubstr("mine.toml:2"), HasSubstr("limit of 1 GiB")));
    EXPECT_THAT(refusal(large + "measure = [{do = 'mark', repeat = 99, label = '{{p}}'}]"),
                AllOf(HasSubstr("mine.toml:2"), HasSubstr("limit of 64 MiB")));
}

TEST_F(ScenarioFile, AMechanismsParameterReachesItsParts) {
    const auto enabled = [this](const Lines& with, const Lines& parameters) {
        workload = {.with = with, .parameters = parameters};
        return stages("measure = []").front();
    };
    EXPECT_THAT(enabled({"mars-extents"}, {"mars.extent_kb=256"}), HasSubstr(R"("extent_kb":256)"));
    EXPECT_THAT(enabled({"asap-anon"}, {"asap.batch_pages=3"}), HasSubstr(R"("batch_pages":3)"));
    EXPECT_THAT(enabled({"mars-extents"}, {"mars-extents.extent_kb=512", "mars.extent_kb=256"}),
                HasSubstr(R"("extent_kb":512)"));
    EXPECT_THAT(enabled({"mars-extents"}, {"mars.protect=true"}), Not(HasSubstr("protect")));
    EXPECT_TRUE(is_idle("mars.protect=true", {"mars-extents"}));
    EXPECT_FALSE(is_idle("mars.gap_kb=4", {"mars-extents"}));
    EXPECT_FALSE(is_idle("rounds=4", {}));
}

TEST_F(ScenarioFile, ItsTextIsTheSameHoweverItWasSavedAndKeepsOddKeysAndLongScripts) {
    const auto script = join(Lines(2000, "a.b"), "\n");
    const auto steps = "measure = [{do = 'run', command = '''" + script + "'''}]";
    const auto text = load("parameters.'a b.c' = {}\n" + steps).text();
    EXPECT_EQ(load("\xef\xbb\xbf# mine\r\n" + text).text(), text);
    EXPECT_EQ(parse_toml(text, "").at("measure").array().at(0).at("command").text(), script);
}

TEST(BuiltinScenarios, TheTextThatAResultHoldsGivesTheSameSteps) {
    for (const auto& name : builtin_scenario_names()) {
        const Scenario scenario({.scenario = name});
        const Scenario held({.scenario = "gone.toml", .text = scenario.text()});
        const auto profile = load_profile("pcm-phone", scenario.profile_overrides());
        EXPECT_EQ(held.stages(profile), scenario.stages(profile)) << name;
        EXPECT_EQ(held.text(), scenario.text()) << name;
    }
}

TEST(BuiltinScenarios, AllCompile) {
    for (const auto& name : builtin_scenario_names()) {
        Workload workload;
        workload.scenario = name;
        const Scenario scenario(workload);
        EXPECT_NE(scenario.description(), "") << name;
        EXPECT_THAT(scenario.stages(load_profile("pcm-phone", scenario.profile_overrides())).back(),
                    HasSubstr("measure end"));
    }
}

TEST(AppKey, IsSafeShortAndDistinct) {
    EXPECT_EQ(scenario::app_key("node"), "node");
    EXPECT_THAT(scenario::app_key("../a b"), testing::MatchesRegex("___a_b-[0-9a-f]{8}"));
    EXPECT_NE(scenario::app_key("a b"), scenario::app_key("a/b"));
    EXPECT_EQ(scenario::app_key(std::string(500, 'x')).size(), 31);
}

} // namespace
} // namespace handset
