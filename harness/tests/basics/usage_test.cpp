// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "harness/support/text.hpp"
#include "harness/tests/support/program.hpp"

namespace handset {
namespace {

using test::run_handset;
using testing::HasSubstr;

void expect_refusal(const std::vector<std::string>& arguments, const std::string& reason) {
    const auto run = run_handset(arguments);
    EXPECT_EQ(run.status, 2) << shell_line(arguments);
    EXPECT_THAT(run.errors, HasSubstr(reason));
    EXPECT_EQ(run.output, "");
}

TEST(Usage, HelpGoesToStandardOutput) {
    EXPECT_THAT(run_handset({"--help"}).output, HasSubstr("compare"));
    const auto help = run_handset({"exec", "--help"});
    EXPECT_EQ(help.status, 0);
    EXPECT_THAT(help.output, HasSubstr("--copy-out SRC:DST"));
}

TEST(Usage, MistakesAreRefusedBeforeAnythingBoots) {
    for (const auto& [line, reason] : std::map<std::string, std::string>{
             {"fly", "'fly' is not a command"},
             {"run launch", "--profile is required"},
             {"run nothing --profile pixel4", "nothing"},
             {"exec --profile pixel4", "after --"},
             {"exec --profile pixel4 --with nothing -- true", "nothing"},
             {"exec --profile pixel4 --copy /no/file:/data/x -- true", "/no/file does not exist"},
             {"compare --profile pixel4 --profile pixel9", "pixel9"},
             {"exec --profile pixel4 -- cat caf\xe9", "only UTF-8"},
             {"compare --seed -1", "--seed"},
             {"compare --seed 99999999999999999999", "too large"},
             {"compare --timeout nan", "--timeout"},
             {"compare --timeout 0", "more than 0"},
             {"compare --repeat 0", "--repeat"},
             {"compare --repeat 9000", "10000"},
             {"compare --set storage.nand.read=65", "storage.nand.read"},
             {"compare --with a,,b", "empty name"},
             {"compare --package ../x", "not the name of a Debian package"},
             {"compare --kernel /bin/sh", "not an arm64 kernel Image"},
             {"compare --kernel /usr", "not a Linux source tree"},
             {"compare --csv --json", "choose one"},
             {"compare --tolerance 5", "needs --baseline"},
             {"compare --baseline /no/file", "cannot read /no/file"},
             {"compare --html /no/folder/x.html", "cannot write"},
             {"compare --trace x", "single run"},
             {"gdb --profile pixel4 --break-at 5", "--break-at"},
             {"gdb --profile pixel4 --port 1234", "needs --listen"}}) {
        expect_refusal(split(line, ' '), reason);
    }
}

TEST(SweepFile, SpansItsGridWithSeedsInnermost) {
    const TemporaryDirectory folder;
    write_scratch_file(folder / "grid.toml", "\xef\xbb\xbfprofiles = 'mine.toml'\r\n"
                                             "with = ['none', 'asap,mars']\r\nseeds = [1, 5]\r\n"
                                             "[set]\r\nstorage.nand.read = ['1 us', '2 us']\r\n");
    write_scratch_file(folder / "mine.toml", "extends = 'pixel4'");
    const auto listed = run_handset({"sweep", folder / "grid.toml", "--dry-run"});
    const auto lines = split(listed.output, '\n');
    ASSERT_EQ(lines.size(), 9) << listed.errors;
    EXPECT_EQ(lines[3],
              shell_line({"handset", "run", "launch", "--profile", folder / "mine.toml", "--with",
                          "asap,mars", "--set", "storage.nand.read=1 us", "--seed", "5"}));
}

TEST(SweepFile, MistakesNameTheLine) {
    const TemporaryDirectory folder;
    for (const auto& [text, reason] :
         std::map<std::string, std::string>{{"version = 2", "version"},
                                            {"profile = 'a'", "did you mean profiles"},
                                            {"with = []", "grid.toml:2: with: is empty"},
                                            {"seeds = 3", "repeat = 3"},
                                            {"repeat = 5001", "limit of 10000 points"}}) {
        write_scratch_file(folder / "grid.toml", "profiles = ['a', 'b']\n" + text);
        expect_refusal({"sweep", folder / "grid.toml"}, reason);
    }
}

} // namespace
} // namespace handset
