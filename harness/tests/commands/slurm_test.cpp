// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/tests/commands/fixture.hpp"

namespace handset::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

/// A cluster of two scripts, which note how they were called. The job runs when the queue has been
/// seen empty, as its results would appear on a slow shared file system.
class MockCluster : public InFolder {
protected:
    MockCluster() {
        write_new_scenario();
        write_tool("sbatch", R"(cat >job; echo "$@" >submitted; echo '7;north')");
    }

    void write_tool(const std::string& name, const std::string& script) const {
        write(name, "#!/bin/sh\n" + script + '\n');
        permissions(folder / name, std::filesystem::perms::owner_all);
    }

    Captured compare(const std::string& delay) const {
        auto spec = process(words("compare new.toml --profile pixel4 --repeat 2 --slurm --json"));
        spec.environment = {{"PATH", folder.path().string() + ':' + std::getenv("PATH")},
                            {"SQUEUE_STATES", "FAILED"},
                            {"HANDSET_SLURM_TASKS", "1"},
                            {"HANDSET_SLURM_DELAY", delay}};
        return capture(spec);
    }
};

TEST_F(MockCluster, ATaskNeedsNoFileOfTheUsersAndMayBeSeenLate) {
    write_tool("squeue", R"(echo "$@$SQUEUE_STATES" >asked; echo 'CLUSTER: north'; rm new.toml
        env -i SLURM_ARRAY_TASK_ID=0 PATH="$PATH" sh job >log 2>&1 &)");
    const auto run = compare("10 min");
    ASSERT_EQ(run.status, 0) << run.errors << read_file(folder / "log");
    EXPECT_EQ(parse_json(run.output, "compare").at("runs").size(), 2);
    EXPECT_THAT(read_file(folder / "submitted"), HasSubstr("--array=0-0 "));
    EXPECT_EQ(read_file(folder / "asked"), "--clusters=north --noheader --jobs=7\n");
}

TEST_F(MockCluster, AFailingQueueAndALostTaskAreReported) {
    write_tool("squeue", R"(echo >>asked; [ $(wc -l <asked) -gt 3 ] && exit
        echo 'no controller' >&2; exit 1)");
    const auto run = compare("0 s");
    EXPECT_EQ(run.status, 125);
    EXPECT_THAT(run.errors, AllOf(HasSubstr("failed 3 times in a row: no controller"),
                                  HasSubstr("left no result")));
}

} // namespace
} // namespace handset::test
