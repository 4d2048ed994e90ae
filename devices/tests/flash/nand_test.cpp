// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include "devices/tests/flash/rig.hpp"

namespace handset::flash::test {
namespace {

using enum Operation;

const Changes one_die{{"nand.dies_per_channel", 1.0}, {"nand.blocks_per_plane", 96.0}};
const Changes two_planes{{"nand.dies_per_channel", 1.0}, {"nand.planes_per_die", 2.0}};

TEST(Nand, OnePageIsSensedAndThenSent) {
    EXPECT_EQ(Rig().read(1), 65 + 25);
}

TEST(Nand, TwoDiesReadAtOnceAndOnlyTheTransfersQueue) {
    EXPECT_EQ(Rig().read(0, 2), 65 + 25 + 25);
}

TEST(Nand, TwoChannelsTransferAtOnce) {
    EXPECT_EQ(Rig({{"nand.channels", 2.0}, {"nand.dies_per_channel", 1.0}}).read(0, 2), 65 + 25);
}

TEST(Nand, OneDieReadsInTurn) {
    EXPECT_EQ(Rig(one_die).read(0, 2), 2 * (65 + 25));
}

TEST(Nand, OnlyTheUnitsAskedForCrossTheChannel) {
    Rig rig({{"nand.page_size", 16 * kib}});
    EXPECT_EQ(rig.read(1), 65 + 25);
    EXPECT_EQ(rig.read(0, 4), 65 + 4 * 25);
}

TEST(Nand, VeryLongReadIsReadWhole) {
    Rig rig(one_die + Changes{{"capacity", 1 * gib}, {"nand.pages_per_block", 4096.0}});
    EXPECT_EQ(rig.read(0, 200'000), 200'000 * 90);
}

TEST(Nand, ShortRequestOvertakesOneOnABusyDie) {
    Rig rig;
    rig.submit(write, 7);
    rig.submit(read, 0);
    rig.submit(read, 1);
    const auto done = rig.finish();
    EXPECT_EQ(done[0].request.sector, Sector{8});
    EXPECT_EQ(microseconds(done[0].service_time()), 90);
    EXPECT_EQ(microseconds(done[1].service_time()), 625);
    EXPECT_EQ(microseconds(done[2].service_time()), 625 + 90);
    EXPECT_EQ(microseconds(done[2].breakdown.queueing), 625);
    EXPECT_EQ(microseconds(done[2].breakdown.service), 90);
}

TEST(Nand, PlanesOfOneRowWorkTogether) {
    EXPECT_EQ(Rig(two_planes).read(0, 2), 65 + 2 * 25);
    EXPECT_EQ(Rig(two_planes).write(0, 2), 2 * 25 + 600);
    const auto off = two_planes + Changes{{"nand.multi_plane", "off"}};
    EXPECT_EQ(Rig(off).read(0, 2), 2 * 90);
    EXPECT_EQ(Rig(off).write(0, 2), 2 * 625);
}

TEST(Nand, OnlyIndependentPlanesReadDifferentRowsTogether) {
    EXPECT_EQ(Rig(two_planes).read(1, 2), 2 * 90);
    EXPECT_EQ(Rig(two_planes + Changes{{"nand.multi_plane", "independent"}}).read(1, 2), 115);
}

TEST(Nand, PagesOfACellAreFastAndSlowAboutTheMean) {
    Rig rig(one_die +
            Changes{{"nand.cell", "tlc"}, {"nand.read_spread", 0.2}, {"nand.program_spread", 0.5}});
    EXPECT_EQ(rig.read(0), 52 + 25);
    EXPECT_EQ(rig.read(1), 65 + 25);
    EXPECT_EQ(rig.read(2), 78 + 25);
    EXPECT_EQ(rig.read(3), 52 + 25);
    EXPECT_EQ(rig.write(0), 25 + 300);
    EXPECT_EQ(rig.write(0), 25 + 600);
    EXPECT_EQ(rig.write(0), 25 + 900);
}

double read_behind_three_programs(const Changes& changes) {
    Rig rig(one_die + changes);
    rig.submit(write, 8, 3);
    rig.wait(125us);
    return rig.read(0);
}

TEST(Nand, ReadWaitsBehindProgramsUnlessItMayPassOrSuspend) {
    EXPECT_EQ(read_behind_three_programs({}), 3 * 625 - 125 + 90);
    EXPECT_EQ(read_behind_three_programs({{"nand.read_priority", 4.0}}), 625 - 125 + 90);
    EXPECT_EQ(read_behind_three_programs({{"nand.program_suspend", 20 * us}}), 20 + 90);
}

TEST(Nand, SuspendedProgramResumesAndCannotBeStarved) {
    Rig rig(one_die + Changes{{"nand.program_suspend", 20 * us}, {"nand.read_priority", 2.0}});
    rig.submit(write, 8);
    rig.wait(125us);
    for (int unit = 0; unit < 5; ++unit) {
        rig.submit(read, unit);
    }
    const auto third = rig.finish().at(2);
    EXPECT_EQ(third.request.operation, write);
    EXPECT_EQ(microseconds(third.service_time()), 625 + 20 + 2 * 90);
    EXPECT_EQ(rig.counters().suspensions, 1);
}

Completion read_during_an_erase(const Changes& changes) {
    Rig rig(one_die +
            Changes{{"gc.idle_after", 1 * ms},
                    {"gc.idle_target", 1 * gib},
                    {"capacity", 94 * 32 * kib}} +
            changes);
    rig.discard(0, 32);
    rig.wait(2ms);
    return rig.run(rig.request(read, 100));
}

TEST(Nand, ReadWaitsForAnEraseUnlessItMaySuspend) {
    // Idle collection queued two erasures of 3 ms, 1 ms ago.
    const auto waited = read_during_an_erase({});
    EXPECT_EQ(microseconds(waited.service_time()), 5000 + 90);
    EXPECT_EQ(microseconds(waited.breakdown.collection), 5000);
    EXPECT_EQ(microseconds(read_during_an_erase({{"nand.erase_suspend", 50 * us}}).service_time()),
              50 + 90);
}

TEST(Nand, JitterKeepsTheMeanAndFollowsTheSeed) {
    const Changes jitter{{"nand.jitter", 0.5}};
    Rig rig(jitter);
    double sum = 0;
    double least = 1e9;
    for (int index = 0; index < 10000; ++index) {
        const double time = rig.read(0);
        sum += time;
        least = std::min(least, time);
    }
    EXPECT_NEAR(sum / 10000, 90, 1);
    EXPECT_NEAR(least, 32.5 + 25, 0.1);
    EXPECT_EQ(Rig(jitter, 5).read(0), Rig(jitter, 5).read(0));
    EXPECT_NE(Rig(jitter, 5).read(0), Rig(jitter, 6).read(0));
    EXPECT_EQ(Rig({}, 5).read(0), Rig({}, 6).read(0));
}

} // namespace
} // namespace handset::flash::test
