// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include "devices/tests/flash/rig.hpp"

namespace handset::flash::test {
namespace {

using enum Operation;

// A page of four units takes 100 + 600 us to program, and the buffer holds two.
const Changes buffered{{"nand.page_size", 16 * kib}, {"write_buffer.size", 32 * kib}};
const Changes slc{{"slc_cache.size", 64 * kib},
                  {"slc_cache.read", 20 * us},
                  {"slc_cache.program", 100 * us},
                  {"slc_cache.fold_after", 10 * ms}};

TEST(Write, PartOfAUnitReadsTheOldPageAndProgramsAWholeOne) {
    Rig rig;
    EXPECT_EQ(microseconds(rig.run({write, Sector{3}, 2}).service_time()), 90 + 625);
    EXPECT_EQ(rig.counters().write.bytes, 1024);
    EXPECT_EQ(rig.counters().nand_bytes_read, 4096);
    EXPECT_EQ(rig.counters().nand_bytes_written, 4096);
    EXPECT_EQ(rig.read(0), 90);
}

TEST(Write, OnlyTheRaggedEndsAreRead) {
    Rig rig;
    rig.run({write, Sector{4}, 24});
    EXPECT_EQ(rig.counters().nand_bytes_read, 2 * 4096);
    EXPECT_EQ(rig.counters().nand_bytes_written, 4 * 4096);
}

TEST(Write, WithoutABufferASmallWriteIsPadded) {
    Rig rig({{"nand.page_size", 16 * kib}});
    EXPECT_EQ(rig.write(0), 700);
    EXPECT_EQ(rig.counters().padding_bytes, 3 * 4096);
    EXPECT_EQ(rig.counters().write_amplification(), 4);
}

TEST(WriteBuffer, TakesWritesAtOnceUntilItIsFull) {
    Rig rig(buffered);
    EXPECT_EQ(rig.write(0, 8), 0);
    EXPECT_EQ(rig.write(8), 700);
}

TEST(WriteBuffer, ServesReadsAndAbsorbsRewrites) {
    Rig rig(buffered);
    rig.write(0, 5);
    EXPECT_EQ(rig.read(0, 5), 0);
    for (int again = 0; again < 10; ++again) {
        rig.write(4);
    }
    rig.device.settle();
    EXPECT_EQ(rig.counters().nand_bytes_written, 32 * kib);
    EXPECT_EQ(rig.read(0), 90);
}

TEST(WriteBuffer, FlushWaitsUntilAllIsProgrammed) {
    Rig rig(buffered);
    rig.write(0, 5);
    EXPECT_EQ(rig.flush(), 100 + 700);
    EXPECT_EQ(rig.flush(), 0);
}

TEST(WriteBuffer, ForcedWriteAndDisabledCacheWaitForTheProgram) {
    Rig rig(buffered);
    Request forced = rig.request(write, 0);
    forced.force_unit_access = true;
    EXPECT_EQ(microseconds(rig.run(forced).service_time()), 700);
    rig.device.set_feature(Feature::write_cache, false);
    EXPECT_EQ(rig.write(0), 700);
    rig.device.set_feature(Feature::write_cache, true);
    EXPECT_EQ(rig.write(0), 0);
}

TEST(WriteBuffer, PartlyFilledPageIsProgrammedWhenIdle) {
    Rig rig(buffered + Changes{{"write_buffer.flush_after", 5 * ms}});
    rig.write(0);
    rig.wait(4999us);
    EXPECT_EQ(rig.counters().nand_bytes_written, 0);
    rig.wait(1ms);
    EXPECT_EQ(rig.counters().nand_bytes_written, 16 * kib);
    EXPECT_EQ(rig.counters().background, 700us);
}

TEST(WriteBuffer, CompletedWriteStillSlowsTheNextRead) {
    Rig rig(buffered);
    rig.write(100, 4);
    EXPECT_EQ(rig.read(0), 700 + 90);
}

TEST(Discard, WholeUnitsNeedNoReadAfterIt) {
    Rig rig;
    rig.run({discard, Sector{4}, 16});
    EXPECT_EQ(rig.read(0), 90);
    EXPECT_EQ(rig.read(1), 0);
    EXPECT_EQ(rig.read(2), 90);
}

TEST(Fill, WhatWasNeverWrittenReadsLikeOldData) {
    EXPECT_EQ(Rig({{"fill", 0.0}}).read(0, 2), 115);
}

TEST(SlcCache, IsFastUntilItIsFullAndAgainAfterFolding) {
    Rig rig(slc);
    for (int unit = 0; unit < 16; ++unit) {
        EXPECT_EQ(rig.write(unit), 125);
    }
    EXPECT_EQ(rig.device.health().booster_free, 0);
    EXPECT_EQ(rig.write(16), 625);
    EXPECT_EQ(rig.read(0), 45);

    rig.wait(1s);
    EXPECT_EQ(rig.counters().folded_bytes, 64 * kib);
    EXPECT_EQ(rig.counters().nand_bytes_written, (16 + 1 + 16) * 4096);
    EXPECT_EQ(rig.device.health().booster_free, 1);
    EXPECT_EQ(rig.read(0), 90);
    EXPECT_EQ(rig.write(0), 125);
}

TEST(SlcCache, LargeWritesPassItBy) {
    Rig rig(slc + Changes{{"slc_cache.largest_write", 4 * kib}});
    EXPECT_EQ(rig.write(0), 125);
    EXPECT_EQ(rig.write(0, 2), 25 + 625);
}

TEST(SlcCache, HostSwitchesItAndItsFolding) {
    Rig rig(slc);
    rig.device.set_feature(Feature::booster, false);
    EXPECT_EQ(rig.write(0), 625);
    rig.device.set_feature(Feature::booster, true);
    rig.device.set_feature(Feature::booster_flush, false);
    rig.write(0, 8);
    rig.wait(1s);
    EXPECT_EQ(rig.device.health().booster_free, 0.5);
    rig.device.set_feature(Feature::booster_flush, true);
    EXPECT_TRUE(rig.device.health().booster_flushing);
    rig.wait(1s);
    EXPECT_EQ(rig.device.health().booster_free, 1);
}

} // namespace
} // namespace handset::flash::test
