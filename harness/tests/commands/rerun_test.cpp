// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/tests/commands/fixture.hpp"

namespace handset::test {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::HasSubstr;

class Rerun : public InFolder {
protected:
    /// In another folder, which has the saved result alone.
    Captured rerun(const std::string& saved, const Words& more = {}) const {
        write_scratch_file(elsewhere / "saved.json", saved);
        auto spec = handset_process(words("rerun saved.json --json", more));
        spec.directory = elsewhere.path();
        return capture(spec);
    }

    TemporaryDirectory elsewhere;
};

TEST_F(Rerun, RepeatsAComparisonOfFilesThatAreGone) {
    write("parent.toml", "extends = 'nexus4'\nstorage.nand.read = '90 us'");
    write("mine.toml", "extends = 'parent.toml'\nstorage.fill = 0.3");
    const auto saved = expect_status(0, words("compare tiny.toml --profile mine.toml --with none "
                                              "--with paralfetch --append harmless --json"))
                           .output;
    for (const auto* name : {"parent.toml", "mine.toml", "tiny.toml"}) {
        fs::remove(folder / name);
    }
    const auto again = rerun(saved);
    EXPECT_THAT(again.errors, HasSubstr("2 of 2 runs are identical"));
    EXPECT_EQ(repeatable_part(again.output), repeatable_part(saved));
    const auto run = parse_json(saved, "compare").at("runs").at(0);
    EXPECT_EQ(run.at("provenance").at("options").at("append"), Json({"harmless"}));
    EXPECT_GT(run.at("instructions"), 1'000'000);
    EXPECT_GT(run.at("host").at("instructions_per_second"), 0);
}

TEST_F(Rerun, AsksByDigestForWhatItCannotHoldAndWritesNoFileOfTheUsers) {
    write("note", "kept");
    const auto saved = expect_status(0, words("exec --profile pixel4 --json --copy note:/data "
                                              "--copy-out /data/note:back -- cat /data/note"))
                           .output;
    const auto digest = parse_json(saved, "exec")["provenance"]["inputs"][0]["digest"];
    const auto lacking = rerun(saved, {"--input", folder / "tiny.toml"});
    EXPECT_EQ(lacking.status, 2);
    EXPECT_THAT(lacking.errors, AllOf(HasSubstr("note is not there"), HasSubstr(digest)));
    fs::rename(folder / "note", folder / "renamed");
    EXPECT_EQ(repeatable_part(rerun(saved, {"--input", folder / "renamed"}).output),
              repeatable_part(saved));
    EXPECT_FALSE(fs::exists(elsewhere / "back"));
}

TEST_F(Rerun, RefusesAResultThatAsksForOptionsOfQemus) {
    auto saved =
        parse_json(expect_status(0, words("exec --profile pixel4 --json -- true")).output, "");
    saved["provenance"]["options"]["qemu_arguments"] = {"-version"};
    EXPECT_EQ(rerun(json_line(saved)).status, 2);
}

using Gate = InFolder;

TEST_F(Gate, SaysWhatElseDiffersAndRefusesItIfStrict) {
    const std::string run = "run tiny.toml --profile pixel4 ";
    write("base.json", expect_status(0, words(run + "--json --set storage.nand.read=1ms")).output);
    EXPECT_THAT(expect_status(0, words(run + "--baseline base.json --strict")).errors,
                AllOf(HasSubstr("under test: --set"), HasSubstr("improved: list")));
    EXPECT_THAT(expect_status(2, words(run + "--baseline base.json --strict --append x")).errors,
                HasSubstr("--append"));
    write("tiny.toml", read_file(folder / "tiny.toml") + "cold = false\n");
    EXPECT_THAT(expect_status(0, words(run + "--baseline base.json")).errors,
                HasSubstr("also differs from the baseline: the scenario"));
}

TEST_F(Gate, WithPrecisionAddsSeedsToBothSidesUpToTheLimit) {
    const std::string run = "run tiny.toml --profile pixel4 --json ";
    write("base.json", expect_status(0, words(run + "--seed=1")).output);
    const auto gate = run + "--baseline base.json --set storage.nand.read=1ms --resume --repeat 5 ";
    // The change is of some 600%.
    const auto sure = expect_status(1, words(gate + "--precision 300"));
    EXPECT_EQ(parse_json(sure.output, "run").at("runs").size(), 4);
    EXPECT_THAT(sure.errors, HasSubstr("adding 3 runs to the baseline's"));
    const auto never_sure = expect_status(1, words(gate + "--precision 1e-9"));
    EXPECT_EQ(parse_json(never_sure.output, "run").at("runs").size(), 5);
    EXPECT_THAT(never_sure.errors,
                AllOf(HasSubstr("4 of 4 points are already done"), HasSubstr("--repeat's limit")));
}

} // namespace
} // namespace handset::test
