// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include <csignal>
#include <numeric>

#include "base/errors.hpp"
#include "harness/support/statistics.hpp"
#include "harness/support/text.hpp"
#include "harness/tests/support/program.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

TEST(Stats, PercentilesAreByNearestRank) {
    std::vector<double> samples(200);
    std::iota(samples.rbegin(), samples.rend(), 1);
    const auto stats = Stats::of(samples);
    EXPECT_EQ(stats.count, 200);
    EXPECT_EQ(stats.mean, 100.5);
    EXPECT_EQ(stats.p50, 100);
    EXPECT_EQ(stats.p99, 198);
    EXPECT_EQ(stats.max, 200);
    EXPECT_EQ(Stats::of({7}).p99, 7);
}

TEST(Interval, FollowsStudentsT) {
    // The deviation is 2, so the margin is 4.3027 * 2 / sqrt(3).
    EXPECT_EQ(Interval::of({10, 12, 14}).text(3), "12.000 ± 4.968");
    // Five at -1 and five at +1: the standard error is 1/3, and t for 9 degrees is 2.2622.
    EXPECT_NEAR(*Interval::of({1, 1, 1, 1, 1, -1, -1, -1, -1, -1}).margin, 2.2622 / 3, 0.0002);
    EXPECT_EQ(Interval::of({5}).text(1), "5.0");
}

TEST(Interval, PairingRemovesWhatSeedsHaveInCommon) {
    const auto steady = Interval::of_change({50, 100, 150}, {40, 90, 140});
    EXPECT_EQ(steady.change_text(), "-10.0% ± 0.0");
    EXPECT_TRUE(steady.excludes_zero());
    EXPECT_FALSE(Interval::of_change({100, 100, 100}, {70, 105, 95}).excludes_zero());
    EXPECT_FALSE(Interval::of_change({100}, {10}).excludes_zero());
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
