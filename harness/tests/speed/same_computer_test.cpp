// SPDX-License-Identifier: GPL-2.0-or-later
// The emulator's shortcuts (docs/speed.md) must change nothing that the guest can see.
#include <gmock/gmock.h>
#include <toml++/toml.h>

#include "harness/support/paths.hpp"
#include "harness/support/text.hpp"
#include "harness/tests/speed/stock_qemu.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

using Words = std::vector<std::string>;

const Words only_tcg{"direct=off", "lean-tcg=off"};
const Words small_caches{
    "soft-tlb-bits=6",     "jump-cache-bits=4",  "direct-cache-mib=12",  "tb-size=2",
    "predict-returns=off", "direct-vectors=off", "keep-global-pages=off"};

Plan plan_with(Experiment experiment, const Words& tuning) {
    experiment.machine.tuning = tuning;
    return plan_experiments({experiment}).front();
}

Run run_with(const Experiment& experiment, const Words& tuning = {}) {
    return carry_out(plan_with(experiment, tuning));
}

/// Events hold every time and counter, so this is stricter than a comparison of results.
void expect_no_change(const Experiment& experiment, const std::vector<Words>& tunings) {
    const auto usual = encode_events(run_with(experiment).events);
    for (const auto& tuning : tunings) {
        EXPECT_TRUE(encode_events(run_with(experiment, tuning).events) == usual)
            << join(tuning, ",");
    }
}

Experiment guest_program(const std::string& name, Words arguments) {
    const auto target = "harness/tests/speed/" + name;
    arguments.insert(arguments.begin(), "/data/" + name);
    return {.profile = "pixel4",
            .copies_in = {{library_folder({target}) / target, arguments.front()}},
            .command = arguments};
}

void expect_trials_pass(const Words& trials, const Words& tuning = {}) {
    EXPECT_EQ(run_with(guest_program("stale-translations", trials), tuning).result.outcome.output,
              join(trials, " ok\n") + " ok\n");
}

void expect_instructions_to_match_tcg(unsigned cases) {
    const auto experiment = guest_program("random-instructions", {std::to_string(cases)});
    const auto direct = run_with(experiment).result.outcome;
    ASSERT_EQ(direct.status, 0) << direct.errors;
    EXPECT_EQ(direct.output, run_with(experiment, only_tcg).result.outcome.output);
    EXPECT_THAT(direct.output, testing::HasSubstr("\nfloat-one-source "));
    EXPECT_THAT(direct.output, testing::Not(testing::HasSubstr(" 0 "))) << "a class never ran";
}

Experiment swapping() {
    return {.scenario = resource("harness/tests/time/pressure.toml"), .profile = "pixel4"};
}

TEST(HostCaches, LeaveARunThatSwapsUnchanged) {
    expect_no_change(swapping(), {only_tcg, small_caches});
}

TEST(HostCaches, LeaveTimedMemoryUnchanged) {
    expect_no_change({.profile = "pcm-phone", .command = {"ls", "-l", "/usr/lib"}},
                     {{"soft-tlb-bits=6", "tb-size=16", "keep-global-pages=off"}});
}

TEST(HostCaches, RefuseASizeOutOfRange) {
    EXPECT_THAT([] { run_with(swapping(), {"soft-tlb-bits=40"}); },
                testing::ThrowsMessage<std::exception>(
                    testing::HasSubstr("soft-tlb-bits must be from 4 to 16")));
}

TEST(DirectCode, DoesWhatTcgDoesWithRandomInstructions) {
    expect_instructions_to_match_tcg(512);
}

TEST(StaleTranslations, AreNeverUsed) {
    const Words trials{"rewritten-code", "self-rewriting-code", "code-from-another-core",
                       "address-reused", "code-from-disk",      "mprotect",
                       "broadcast",      "address-spaces",      "migration",
                       "huge-page"};
    expect_trials_pass(trials);
    expect_trials_pass(trials, only_tcg);
}

TEST(DirectCode, RunsWhatNodeCompilesAsItGoes) {
    // Each function is new code, which V8 compiles, optimises and later frees.
    const auto* const script = R"(
        let total = 0;
        for (let k = 1; k <= 20; ++k) {
            const sum = new Function('n', `let s = 0; while (n) s += ${k} * n--; return s`);
            for (let turn = 0; turn < 100; ++turn) total += sum(1000);
        }
        console.log(total);)";
    const auto run = run_with({.profile = "pixel4", .command = {"node", "-e", script}});
    EXPECT_EQ(run.result.outcome.output, std::to_string(210LL * 100 * 500'500) + "\n");
}

TEST(LongDirectCode, DoesWhatTcgDoesWithManyRandomInstructions) {
    expect_instructions_to_match_tcg(16'384);
}

TEST(LongDirectCode, LeavesTheJvmAndNodeUnchanged) {
    expect_no_change({.scenario = resource("harness/tests/speed/residents.toml"),
                      .profile = "pixel4",
                      .apps = {"feed", "chat"}},
                     {only_tcg});
}

TEST(LongStaleTranslations, AreNotUsedWhenAsidsRollOver) {
    expect_trials_pass({"asid-roll-over"});
}

/// What its commands printed and its residents answered.
Words said_in(const Events& events) {
    Words said(1);
    for (const auto& event : events) {
        if (event.as<event::Output>() != nullptr) {
            said.front() += event.payload;
        } else if (const auto* sample = event.as<event::Sample>()) {
            said.push_back(sample->app + ": " + sample->answer);
        }
    }
    return said;
}

Words expect_the_same_on_stock_qemu(const Experiment& experiment) {
    const auto plan = plan_with(experiment, {});
    auto said = said_in(carry_out(plan).events);
    EXPECT_EQ(said, said_in(run_on_stock_qemu(plan).events));
    return said;
}

Words words_of(const toml::array& array) {
    Words words;
    for (const auto& word : array) {
        words.push_back(word.value_or(""));
    }
    return words;
}

TEST(LongUnpatchedQemu, GivesTheSameOutputFromEachProgramOfLaunch) {
    const auto launch = toml::parse(read_file(resource("images/scenarios/launch.toml")));
    const auto apps = words_of(*launch["apps"].as_array());
    std::string script = "set -e -o pipefail\n";
    for (const auto& name : apps) {
        const auto app = toml::parse(read_file(resource("images/apps/" + name + ".toml")));
        const auto* words = app["command"].as_array();
        script += words != nullptr ? shell_line(words_of(*words))
                                   : shell_line({"sh", "-c", app["command"].value_or("")});
        // FFmpeg prints only its progress, by the clock. Its output is a file.
        script += name == "ffmpeg" ? " >/dev/null; sha256sum clip.mp4\n" : " | sha256sum\n";
    }
    const auto said =
        expect_the_same_on_stock_qemu({.profile = "pixel4", .command = {"bash", "-c", script}});
    EXPECT_EQ(std::ranges::count(said.front(), '\n'), std::ssize(apps)) << said.front();
}

TEST(LongUnpatchedQemu, GivesTheSameAnswersFromEachResident) {
    const auto said = expect_the_same_on_stock_qemu(
        {.scenario = resource("harness/tests/speed/residents.toml"), .profile = "pixel4"});
    EXPECT_THAT(said, testing::Contains(testing::StartsWith("shop: ")).Times(4));
}

} // namespace
} // namespace handset::test
