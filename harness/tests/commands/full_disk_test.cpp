// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/tests/commands/fixture.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

/// A limit on the size of files stands in for a full disk, since it needs no cache of its own.
class FullDisk : public InFolder {
protected:
    void expect_no_room(std::size_t bytes, const std::string& line, const std::string& name) const {
        auto spec = process(words(line));
        spec.arguments.insert(spec.arguments.begin(),
                              {"prlimit", "--fsize=" + std::to_string(bytes)});
        const auto run = capture(spec);
        EXPECT_EQ(run.status, 125) << line;
        EXPECT_THAT(run.errors, testing::ContainsRegex(name + ".*: File too large"));
    }
};

TEST_F(FullDisk, LeavesNoPartOfASnapshotOrOfAPoint) {
    write_new_scenario();
    write("grid.toml", "scenarios = 'new.toml'\nprofiles = 'pixel4'");
    expect_status(0, words("run tiny.toml --profile pixel4"));
    expect_no_room(1 << 20, "sweep grid.toml", "save/ram");
    const auto later = expect_status(0, words("sweep grid.toml --json"));
    EXPECT_THAT(later.errors, HasSubstr("0 of 1 points"));
    EXPECT_THAT(later.errors, testing::Not(HasSubstr("dropping")));
    EXPECT_THAT(later.output, HasSubstr("\"restored_stages\": 1"));
}

TEST_F(FullDisk, LeavesEarlierReportsAndPointsWhole) {
    write("grid.toml", "scenarios = 'tiny.toml'\nprofiles = 'pixel4'");
    const auto table = expect_status(0, words("sweep grid.toml --csv")).output;
    for (const std::string option : {"--html", "--junit"}) {
        write("report", "earlier");
        expect_no_room(100, "sweep grid.toml " + option + " report", "report");
        EXPECT_EQ(read_file(folder / "report"), "earlier");
    }
    expect_no_room(100, "sweep grid.toml --again", "failed: handset run");
    auto to_full_device = process(words("sweep grid.toml --csv"));
    to_full_device.arguments = {"sh", "-c", shell_line(to_full_device.arguments) + " >/dev/full"};
    EXPECT_EQ(capture(to_full_device).status, 125);
    const auto later = expect_status(0, words("sweep grid.toml --csv"));
    EXPECT_THAT(later.errors, HasSubstr("1 of 1 points"));
    EXPECT_EQ(later.output, table);
}

TEST_F(FullDisk, LeavesAPhonesStorageAsItWas) {
    const std::string exec = "exec --profile nexus4 --disk phone -- ";
    expect_status(0, words(exec + "touch /data/first"));
    const auto before = read_file(folder / "phone");
    expect_no_room(before.size(), exec + "cp /usr/bin/bash /data/second", "");
    EXPECT_TRUE(read_file(folder / "phone") == before);
}

} // namespace
} // namespace handset::test
