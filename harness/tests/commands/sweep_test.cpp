// SPDX-License-Identifier: GPL-2.0-or-later
#include <csignal>

#include "harness/tests/commands/fixture.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

/// The app's name has this test's folder in it, so no point is in the cache at first.
class Sweep : public InFolder {
protected:
    void write_grid(const std::string& rest) const {
        write("grid.toml", "scenarios = 'tiny.toml'\napps = ['ls /usr/lib # " +
                               folder.path().filename().string() + "']\n" + rest);
    }
};

TEST_F(Sweep, ResumesAfterAKill) {
    write_grid("profiles = ['pixel4', 'nexus4']\nseeds = [1, 2]");
    auto spec = process(words("sweep grid.toml"));
    spec.environment["HANDSET_JOBS"] = "1";
    std::string said;
    Process killed(spec, {{2, append_to(said)}});
    ASSERT_TRUE(pump_until(killed, said, "[1/4]")) << said;
    killed.send_signal(SIGKILL);
    killed.wait();
    const auto resumed = expect_status(0, words("sweep grid.toml --json"));
    EXPECT_THAT(resumed.errors, testing::ContainsRegex("[123] of 4 points are already done"));
    const auto afresh = expect_status(0, words("sweep grid.toml --json --again"));
    EXPECT_THAT(afresh.errors, HasSubstr("0 of 4 points"));
    EXPECT_EQ(repeatable_part(resumed.output), repeatable_part(afresh.output));
}

TEST_F(Sweep, AFailedPointDoesNotLoseTheRest) {
    write("bad.toml", "measure = [{do = 'run', command = 'false'}]");
    write("grid.toml", "scenarios = ['bad.toml', 'tiny.toml']\nprofiles = 'pixel4'");
    const auto result = parse_json(expect_status(1, words("sweep grid.toml --json")).output, "");
    EXPECT_EQ(result.at("runs").size(), 1);
    EXPECT_EQ(result.at("failures").at(0).at("command"), "handset run ./bad.toml --profile pixel4");
}

TEST_F(Sweep, SlurmGivesTheLocalResults) {
    require_host_packages({"iproute2", "slurm-client", "slurmctld", "slurmd"});
    write_grid("profiles = ['pixel4', 'nexus4']");
    auto spec = process(words("sweep grid.toml --json --slurm"));
    spec.arguments.insert(spec.arguments.begin(), resource("harness/tests/commands/with-slurm.sh"));
    spec.timeout = std::chrono::minutes(10);
    const auto remote = capture(spec);
    if (remote.status == 77) {
        GTEST_SKIP() << remote.errors;
    }
    ASSERT_EQ(remote.status, 0) << remote.errors;
    EXPECT_THAT(remote.errors, HasSubstr("has 2 tasks"));
    const auto local = expect_status(0, words("sweep grid.toml --json --again"));
    EXPECT_EQ(repeatable_part(remote.output), repeatable_part(local.output));
}

} // namespace
} // namespace handset::test
