// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "harness/result/differences.hpp"
#include "harness/result/document.hpp"
#include "harness/runner/warnings.hpp"
#include "harness/support/json.hpp"
#include "harness/support/text.hpp"
#include "harness/tests/basics/made_result.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

std::string released_result(const std::string& command) {
    return resource("harness/tests/released/" + command + "-launch-pixel4-sqlite.json");
}

TEST(ReleasedResults, AreReadWhole) {
    EXPECT_EQ(run_handset({"report", released_result("run"), "--json"}).output,
              read_file(released_result("run")));
    EXPECT_EQ(handset_json({"report", released_result("compare")}).at("runs"),
              parse_json(read_file(released_result("compare")), "").at("runs"));
}

TEST(ReleasedResults, AreShownAndServeAsBaselines) {
    EXPECT_THAT(run_handset({"report", released_result("run")}).output,
                ContainsRegex("sqlite +1 +27.25 "));
    EXPECT_THAT(
        run_handset({"report", released_result("compare"), "--markdown"}).output,
        ContainsRegex("\\| sqlite +\\| 27.25 ± 0.00 \\| 8.66 ± 0.38 \\| +-68.2% ± 1.4 \\| faster"));
    for (const auto* baseline : {"run", "compare"}) {
        std::vector<std::string> gate{"report", released_result("run"), "--baseline",
                                      released_result(baseline)};
        EXPECT_EQ(run_handset(gate).status, 0);
        gate.emplace_back("--strict");
        const auto strict = run_handset(gate);
        EXPECT_EQ(strict.status, 2);
        EXPECT_THAT(strict.errors, HasSubstr("no provenance"));
    }
}

TEST(ReleasedResults, EachOfTheirCountersIsDeclared) {
    std::vector<std::string> declared;
    for (const auto& [path, counter] : result_counters()) {
        declared.push_back(path);
        EXPECT_NE(counter.meaning, "") << path;
    }
    const auto outcome = read_results(released_result("run")).runs.at(0).outcome;
    for (const auto& [name, group] : {std::pair("storage.", &outcome.storage),
                                      {"memory.", &outcome.memory},
                                      {"energy_mj.", &outcome.energy_mj}}) {
        for (const auto& member : group->members()) {
            EXPECT_THAT(declared, testing::Contains(name + member.name()));
        }
    }
}

TEST(SavedResults, AreReadAsPowerShellSavesThem) {
    const TemporaryDirectory folder;
    std::string utf16 = "\xff\xfe";
    for (const char letter :
         join(split(result_document(made_result("a", {}, 1, 7)), '\n'), "\r\n")) {
        utf16 += {letter, '\0'};
    }
    write_scratch_file(folder / "base", utf16);
    EXPECT_EQ(read_results(folder / "base").runs.at(0).outcome.latency_ms.mean, 7);
}

TEST(SavedResults, AFaultIsNamedWithItsFileAndItsMember) {
    const TemporaryDirectory folder;
    Json spoilt = made_result("a", {}, 1, 7);
    spoilt["apps"]["notes"]["latency_ms"]["mean"] = "fast";
    const std::map<std::string, std::string> faults{
        {"", "is not JSON"},
        {"[]", "is not a result"},
        {std::string(100, '['), "nested"},
        {R"({"schema": 2})", "has schema 2"},
        {R"({"schema": 1, "runs": []})", "holds no run"},
        {R"({"schema": 1, "profile": "replayed"})", "scenario: is missing"},
        {json_line({{"schema", 1}, {"runs", {spoilt}}}),
         "runs[0].apps.notes.latency_ms.mean: must be a number"}};
    for (const auto& [text, reason] : faults) {
        write_scratch_file(folder / "base", text);
        EXPECT_THAT(
            [&] { read_results(folder / "base"); },
            testing::ThrowsMessage<InputError>(AllOf(HasSubstr("/base"), HasSubstr(reason))));
    }
}

TEST(SavedResults, KeepEveryOption) {
    auto result = made_result("a", {"m"}, 3, 7);
    result.experiment.machine = {.packages = {"jq"},
                                 .kernel = "Image",
                                 .debug_kernel = true,
                                 .kernel_arguments = {"quiet"},
                                 .show_console = true,
                                 .disk = "my.disk",
                                 .power_cuts = {std::chrono::seconds(1)}};
    result.experiment.apps = {"ls"};
    result.experiment.overrides = result.experiment.scenario_overrides = {"a=b"};
    result.experiment.copies_in = {{"from", "/to"}};
    EXPECT_EQ(command_line(read_as<Result>(result).experiment), command_line(result.experiment));
}

TEST(Differences, TellWhatIsUnderTestFromTheRest) {
    auto earlier = made_result("a", {}, 1, 7);
    earlier.provenance->digests = {.qemu = "one", .kernel = "old"};
    earlier.provenance->inputs = {{"copy", "here", "same"}};
    auto later = earlier;
    later.experiment.profile = "renamed.toml";
    later.provenance->inputs[0].path = "there";
    EXPECT_THAT(differences(earlier, later), testing::IsEmpty());

    later.provenance->digests = {.qemu = "two", .kernel = "new"};
    later.experiment.overrides = {"a=b"};
    later.experiment.machine.kernel_arguments = {"quiet"};
    later.provenance->inputs[0].digest = "edited";
    const auto found = differences(earlier, later);
    EXPECT_EQ(in_words(found, true), R"(--set (none, now ["a=b"]); the kernel (old, now new))");
    EXPECT_EQ(in_words(found, false), R"(--append (none, now ["quiet"]); the qemu (one, now two); )"
                                      "what --copy gave (same, now edited)");
}

TEST(Differences, AStrictGateRefusesVersionsThatAreNotLocked) {
    const TemporaryDirectory folder;
    auto result = made_result("a", {}, 1, 7);
    write_scratch_file(folder / "locked", result_document(result));
    result.provenance->unlocked = {"linux 6.12.999"};
    write_scratch_file(folder / "unlocked", result_document(result));
    const auto gate = [&folder](const char* name) {
        return run_handset({"report", folder / name, "--baseline", folder / "locked", "--strict"});
    };
    EXPECT_EQ(gate("locked").status, 0);
    EXPECT_EQ(gate("unlocked").status, 2);
    EXPECT_THAT(gate("unlocked").errors, HasSubstr("linux 6.12.999"));
}

TEST(Warnings, NameARepeatedKeyAndASettingThatNoRunTakes) {
    Experiment stock{.overrides = {"storage.fill=0.1", "storage.fill = 0.2", "storage.age=fresh"},
                     .scenario_overrides = {"mars.gap_kb=4", "asap.file=true"}};
    auto changed = stock;
    changed.with = {"mars-extents"};
    EXPECT_THAT(option_warnings({stock, changed}),
                testing::ElementsAre(AllOf(HasSubstr("asap.file"), HasSubstr("no effect")),
                                     AllOf(HasSubstr("--set"), HasSubstr("storage.fill = 0.2"))));
}

TEST(DryRun, OfASweepNamesItsFirstWrongWord) {
    const TemporaryDirectory folder;
    for (const auto& [grid, word] : std::map<std::string, std::string>{
             {"scenarios = 'lanch'\nprofiles = 'pixle4'\nwith = 'paralfech'", "lanch"},
             {"profiles = 'pixle4'", "pixle4"},
             {"profiles = 'pixel4'\nwith = 'paralfech'", "paralfech"}}) {
        write_scratch_file(folder / "grid.toml", grid);
        const auto run = run_handset({"sweep", folder / "grid.toml", "--dry-run"});
        EXPECT_EQ(run.status, 2);
        EXPECT_THAT(run.errors, HasSubstr(word));
    }
}

} // namespace
} // namespace handset::test
