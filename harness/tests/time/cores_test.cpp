// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include <iostream>

#include "devices/profiles/profile.hpp"
#include "harness/support/json.hpp"
#include "harness/support/paths.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

const Json& pixel4_cores() {
    static const Json measured = [] {
        const auto script = read_file(resource("harness/tests/time/cores.py"));
        const auto run =
            run_handset({"exec", "--profile", "pixel4", "--", "python3", "-c", script});
        EXPECT_EQ(run.status, 0) << run.errors;
        std::cout << run.output;
        return parse_json(run.output, "the guest's output");
    }();
    return measured;
}

double nanoseconds_of(const char* cores, const char* span) {
    return pixel4_cores().at(cores).at(span).get<double>();
}

TEST(Cores, EightThreadsTakeAsLongAsOneOnALittleCore) {
    EXPECT_NEAR(nanoseconds_of("all", "whole") / nanoseconds_of("little", "whole"), 1, 0.1);
}

TEST(Cores, RunAtTheSpeedsOfTheirClusters) {
    const auto mips = load_profile("pixel4", {}).core_mips();
    const double expected = static_cast<double>(mips.back()) / mips.front();
    EXPECT_NEAR(nanoseconds_of("little", "loop") / nanoseconds_of("prime", "loop"), expected,
                0.05 * expected);
}

TEST(Cores, ShareOneMonotonicClock) {
    EXPECT_EQ(pixel4_cores().at("clock_steps_back"), false);
}

// 1024 for the prime core, and for the others their share of its CoreMark: 6,630 and 18,835 of
// 22,147.
TEST(Cores, TheSchedulerSeesClustersAndCapacitiesLittleFirst) {
    using testing::DoubleNear;
    const auto little = DoubleNear(306.5, 2);
    const auto big = DoubleNear(870.9, 2);
    EXPECT_THAT(pixel4_cores().at("capacity").get<std::vector<double>>(),
                testing::ElementsAre(little, little, little, little, big, big, big, 1024));
    EXPECT_THAT(pixel4_cores().at("cluster").get<std::vector<int>>(),
                testing::ElementsAre(0, 0, 0, 0, 1, 1, 1, 2));
}

TEST(Cores, SleepThroughIdleTime) {
    const auto run = run_handset(
        {"exec", "--profile", "pixel4", "--", "sh", "-c", "sleep 600; cut -d . -f 1 /proc/uptime"});
    EXPECT_EQ(run.output, "600\n") << run.errors;
}

} // namespace
} // namespace handset::test
