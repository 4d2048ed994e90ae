// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include <csignal>
#include <fstream>

#include "base/errors.hpp"
#include "harness/support/digest.hpp"
#include "harness/support/text.hpp"
#include "harness/tests/support/program.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

TEST(Digest, OfAFileFollowsItsBytesAndNotItsHoles) {
    const TemporaryDirectory folder;
    const std::string zeros(200'000, '\0');
    write_file(folder / "full", zeros + "x" + zeros);
    write_file(folder / "moved", zeros + '\0' + "x" + zeros.substr(1));
    std::ofstream(folder / "sparse").seekp(200'000) << 'x';
    EXPECT_NE(file_digest(folder / "sparse"), file_digest(folder / "full"));
    fs::resize_file(folder / "sparse", 400'001);
    EXPECT_EQ(file_digest(folder / "sparse"), file_digest(folder / "full"));
    EXPECT_NE(file_digest(folder / "moved"), file_digest(folder / "full"));
    EXPECT_THROW(file_digest(folder / "none"), InputError);
}

TEST(Digest, OfThisProgramIsTheLinkersBuildId) {
    EXPECT_EQ(own_build_id(), build_id("/proc/self/exe"));
    EXPECT_THAT(capture({{"readelf", "--notes", program_path()}}).output,
                testing::HasSubstr("Build ID: " + own_build_id()));
}

TEST(Text, AShellSplitsAShellLineIntoTheSameWords) {
    const std::vector<std::string> words{"a b", "", "it's", "$HOME", "`x`", "*", "~", "\\", "a\nb"};
    const auto echoed = capture({{"sh", "-c", "printf '%s|' " + shell_line(words)}});
    EXPECT_EQ(echoed.output, join(words, "|") + '|');
    EXPECT_EQ(shell_line({"A=b", "--set", "c=d"}), "'A=b' --set c=d");
}

TEST(Text, MarkupStaysText) {
    EXPECT_EQ(escape_markup("<a b=\"c\">&\x01\xff"), "&lt;a b=&quot;c&quot;&gt;&amp; \uFFFD");
}

TEST(Text, LastLines) {
    EXPECT_EQ(last_lines("a\nb\nc\r\n", 2), "b\nc");
    EXPECT_EQ(last_lines("a", 2), "a");
    EXPECT_EQ(last_lines("", 2), "");
}

TEST(Text, ADigestTellsWhereItsPartsEnd) {
    EXPECT_NE(digest({"ab", "c"}), digest({"a", "bc"}));
}

TEST(Process, PassesInputEnvironmentOutputAndStatus) {
    ProcessSpec spec{{"sh", "-c", "cat; echo $WORD >&2; exit 7"}, {{"WORD", "said"}}};
    spec.input = std::string(1 << 20, 'x');
    const auto child = capture(spec);
    EXPECT_EQ(child.output, *spec.input);
    EXPECT_EQ(child.errors, "said\n");
    EXPECT_EQ(child.status, 7);
    EXPECT_GT(child.usage.peak_rss_bytes, 0);
}

TEST(Process, IsKilledAtItsTimeOut) {
    ProcessSpec spec{{"sleep", "1000"}};
    spec.timeout = 10ms;
    const auto child = capture(spec);
    EXPECT_TRUE(child.timed_out);
    EXPECT_EQ(child.signal, SIGKILL);
}

TEST(Process, AMissingProgramIsNamed) {
    EXPECT_THAT([] { capture({{"no-such-program"}}); },
                testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("no-such-program")));
}

TEST(AtomicFile, TheOldFileStaysUntilTheCommit) {
    const TemporaryDirectory folder;
    write_file(folder / "result", "old");
    AtomicFile(folder / "result").write(std::string(1 << 20, 'x'));
    EXPECT_EQ(read_file(folder / "result"), "old");
    fs::create_symlink("result", folder / "link");
    write_file(folder / "link", "new");
    EXPECT_EQ(read_file(folder / "result"), "new");
    EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 2);
}

TEST(AtomicFile, ABadPathIsTheUsersErrorAndAFullDiskIsNot) {
    EXPECT_THROW(AtomicFile("/no/such/folder/file"), InputError);
    EXPECT_THROW(write_file("/dev/full", "x"), std::system_error);
}

TEST(TemporaryDirectory, GoesWithItsContents) {
    fs::path path;
    {
        const TemporaryDirectory folder;
        path = folder.path();
        write_file(folder / "file", "x");
    }
    EXPECT_FALSE(fs::exists(path));
}

} // namespace
} // namespace handset
