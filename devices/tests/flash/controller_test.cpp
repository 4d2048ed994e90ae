// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include "devices/tests/flash/rig.hpp"

namespace handset::flash::test {
namespace {

using enum Operation;

const Changes instant_nand{{"nand.read", 0.0}, {"nand.program", 0.0}, {"nand.channel_rate", 1e18}};

TEST(Queue, WaitForASlotIsResponseTimeButNotServiceTime) {
    Rig rig({{"queue_depth", 1.0}});
    rig.submit(read, 0);
    rig.submit(read, 1);
    const auto second = rig.finish().at(1);
    EXPECT_EQ(microseconds(second.service_time()), 90);
    EXPECT_EQ(microseconds(second.response_time()), 180);
    EXPECT_EQ(microseconds(second.breakdown.queueing), 90);
}

TEST(Queue, TenThousandWritesAtOnceAllComplete) {
    Rig rig;
    for (int index = 0; index < 10000; ++index) {
        rig.submit(write, index * 7 % 512);
    }
    const auto done = rig.finish();
    ASSERT_EQ(done.size(), 10000);
    EXPECT_GT(done.back().response_time(), 5000 * 600us);
    EXPECT_LT(done.back().service_time(), 100ms);
}

TEST(Queue, AddressPastTheEndDoesNotWrap) {
    Rig rig;
    EXPECT_EQ(rig.run({write, Sector{4090}, 8}).status, Status::out_of_range);
    EXPECT_EQ(rig.run({read, Sector{UINT64_MAX - 3}, 8}).status, Status::out_of_range);
    EXPECT_EQ(rig.run({read, Sector{4088}, 8}).status, Status::ok);
    EXPECT_EQ(rig.counters().nand_bytes_written, 0);
}

TEST(Link, EachPageGoesOnAsItLeavesItsDie) {
    Rig rig({{"link.rate", unit_per_us / 40}, {"link.latency", 7 * us}});
    EXPECT_EQ(rig.read(0, 2), 90 + 2 * 40 + 7);
    EXPECT_EQ(rig.write(0), 40 + 625 + 7);
}

double read_and_write_at_once(const char* interface) {
    Rig rig(instant_nand + Changes{{"interface", interface},
                                   {"queue_depth", 2.0},
                                   {"link.rate", unit_per_us / 40}});
    rig.submit(write, 0);
    rig.submit(read, 1);
    return microseconds(rig.finish().back().completed);
}

TEST(Link, OnlyUfsCarriesBothDirectionsAtOnce) {
    EXPECT_EQ(read_and_write_at_once("ufs"), 40);
    EXPECT_EQ(read_and_write_at_once("emmc"), 80);
}

TEST(Firmware, EachCommandAndEachUnitHasItsCost) {
    Rig rig(instant_nand + Changes{{"firmware.read", 10 * us},
                                   {"firmware.read_unit", 1 * us},
                                   {"firmware.write", 20 * us},
                                   {"firmware.write_unit", 2 * us},
                                   {"firmware.packed_write", 100 * us},
                                   {"firmware.discard", 30 * us},
                                   {"firmware.flush", 40 * us}});
    EXPECT_EQ(rig.read(0, 3), 13);
    EXPECT_EQ(rig.write(0, 3), 26);
    EXPECT_EQ(rig.discard(0, 3), 30);
    EXPECT_EQ(rig.flush(), 40);
    Request packed = rig.request(write, 0, 3);
    packed.packed_writes = 3;
    EXPECT_EQ(microseconds(rig.run(packed).service_time()), 226);
}

TEST(Firmware, CoresBoundTheThroughput) {
    Rig rig(instant_nand + Changes{{"firmware.read", 10 * us}, {"firmware.cores", 2.0}});
    for (int unit = 0; unit < 6; ++unit) {
        rig.submit(read, unit);
    }
    EXPECT_EQ(microseconds(rig.finish().back().completed), 30);
}

TEST(Firmware, ScatteredReadsCostMoreUpToTheSpan) {
    Rig rig(instant_nand + Changes{{"firmware.scattered_read", 100 * us},
                                   {"firmware.scattered_read_unit", 10 * us},
                                   {"firmware.scattered_read_span", 16 * kib}});
    EXPECT_EQ(rig.read(0, 2), 120);
    EXPECT_EQ(rig.read(2, 2), 0);
    EXPECT_EQ(rig.read(50, 20), 140);
}

TEST(Firmware, ChangingDirectionCostsATurnaround) {
    Rig rig(instant_nand + Changes{{"firmware.turnaround", 50 * us}});
    EXPECT_EQ(rig.read(0), 0);
    EXPECT_EQ(rig.write(0), 50);
    EXPECT_EQ(rig.write(0), 0);
    EXPECT_EQ(rig.read(0), 50);
}

TEST(Firmware, JitterVariesItsTime) {
    Rig rig(instant_nand + Changes{{"firmware.read", 100 * us}, {"firmware.jitter", 0.2}});
    const double first = rig.read(0);
    EXPECT_GE(first, 80);
    EXPECT_NE(rig.read(0), first);
}

TEST(ReadAhead, SequentialReadsFindTheirDataUntilAWriteComes) {
    Rig rig({{"read_ahead.size", 32 * kib}});
    EXPECT_EQ(rig.read(0), 90);
    EXPECT_EQ(rig.read(1), 90);
    rig.wait(1ms);
    EXPECT_EQ(rig.read(2, 2), 0);
    EXPECT_EQ(rig.counters().read_ahead_bytes_read, 8192);
    rig.write(300);
    EXPECT_EQ(rig.read(4), 90);
}

TEST(ReadAhead, ReadWaitsForWhatIsOnItsWayAndReadsNothingTwice) {
    Rig rig({{"read_ahead.size", 8 * kib}});
    rig.read(0);
    rig.read(1);
    // Unit 2 was sensed beside unit 1, and unit 3 follows unit 1 on its die.
    EXPECT_EQ(rig.read(2, 2), 90);
    rig.wait(1ms);
    EXPECT_EQ(rig.counters().nand_bytes_read, 6 * 4096);
}

TEST(ReadAhead, ScatteredReadsStartNone) {
    Rig rig({{"read_ahead.size", 32 * kib}});
    rig.read(0);
    rig.read(100);
    rig.wait(1ms);
    EXPECT_EQ(rig.counters().nand_bytes_read, 2 * 4096);
}

// A segment of 256 B maps 64 units, and crosses the channel in 1.563 us.
const Changes small_segments{{"mapping.segment", 256.0}, {"mapping.read", 30 * us}};

TEST(MappingCache, ReadsOverAWideRangeCostMore) {
    Rig rig(small_segments + Changes{{"mapping.cache", 512.0}});
    const double miss = 30 + 1.563 + 90;
    EXPECT_DOUBLE_EQ(rig.read(0), miss);
    EXPECT_DOUBLE_EQ(rig.read(63), 90);
    EXPECT_DOUBLE_EQ(rig.read(64), miss);
    EXPECT_DOUBLE_EQ(rig.read(1), 90);
    EXPECT_DOUBLE_EQ(rig.read(128), miss);
    EXPECT_DOUBLE_EQ(rig.read(2), 90);
    EXPECT_DOUBLE_EQ(rig.read(65), miss);
}

TEST(MappingCache, ReadsShareALoadInFlight) {
    Rig rig(small_segments + Changes{{"mapping.cache", 512.0}});
    rig.submit(read, 0);
    rig.submit(read, 1);
    EXPECT_EQ(rig.finish().at(1).service_time(), 31563ns + 115us);
    EXPECT_EQ(rig.counters().mapping_misses, 1);
}

TEST(MappingCache, ScatteredWritesWaitForAWriteBack) {
    Rig rig(small_segments +
            Changes{{"mapping.dirty_segments", 1.0}, {"mapping.write_back_pages", 2.0}});
    EXPECT_EQ(rig.write(0), 625);
    EXPECT_EQ(rig.write(63), 625);
    EXPECT_DOUBLE_EQ(rig.write(64), 31.563 + 2 * 625 + 625);
    EXPECT_EQ(rig.counters().nand_bytes_written, 5 * 4096);
}

const Changes sleepy{{"sleep.doze.after", 1 * ms},   {"sleep.doze.wake", 10 * us},
                     {"sleep.light.after", 10 * ms}, {"sleep.light.wake", 500 * us},
                     {"sleep.deep.after", 100 * ms}, {"sleep.deep.wake", 4 * ms}};

TEST(Sleep, WakingIsResponseTimeButLeavingStandbyIsService) {
    Rig rig(sleepy);
    const auto after = [&](Time idle) {
        rig.wait(idle);
        const auto done = rig.run(rig.request(read, 0));
        EXPECT_EQ(done.breakdown.queueing, 0ns);
        return std::pair(microseconds(done.service_time()), microseconds(done.response_time()));
    };
    EXPECT_EQ(after(999us), std::pair(90.0, 90.0));
    EXPECT_EQ(after(1ms), std::pair(100.0, 100.0));
    EXPECT_EQ(after(10ms), std::pair(100.0, 600.0));
    EXPECT_EQ(after(1s), std::pair(100.0, 4100.0));
    EXPECT_EQ(rig.counters().wake_ups, 2);
}

TEST(Energy, AddsUpTheNandAndEachPowerState) {
    Rig rig(sleepy + Changes{{"energy.read_per_kib", 70e-6},
                             {"energy.program_per_kib", 360e-6},
                             {"energy.active_power", 1.0},
                             {"energy.idle_power", 0.1},
                             {"sleep.light.power", 0.01},
                             {"sleep.deep.power", 0.001}});
    rig.read(0);
    rig.write(0);
    rig.wait(1s);
    const Energy energy = rig.device.energy();
    EXPECT_DOUBLE_EQ(energy.read_joules, 280e-6);
    EXPECT_DOUBLE_EQ(energy.program_joules, 1440e-6);
    EXPECT_DOUBLE_EQ(energy.controller_joules, 715e-6 + 0.01 * 0.1 + 0.09 * 0.01 + 0.9 * 0.001);
}

TEST(Timeline, ShowsDiesAndQueueDepth) {
    Rig rig;
    rig.read(0);
    rig.device.record_timeline(true);
    rig.submit(read, 0);
    rig.submit(read, 1);
    rig.finish();
    EXPECT_EQ(to_json(rig.device.take_timeline()),
              R"([["read",0,90000,180000],["queue_depth",2,90000,180000],)"
              R"(["read",1,90000,205000],["queue_depth",1,180000,205000]])");
    EXPECT_TRUE(rig.device.take_timeline().empty());
}

TEST(Counters, CountReadsByResponseTimeAndStayFinite) {
    Rig rig;
    rig.read(0);
    const auto json = to_json(rig.counters(), rig.device.energy(), rig.device.health());
    EXPECT_NE(json.find(R"("read_response":{"98304":1})"), std::string::npos) << json;
    EXPECT_NE(json.find(R"("write_amplification":0,)"), std::string::npos) << json;
    EXPECT_NE(json.find(R"("busy_ns":90000,)"), std::string::npos) << json;
    EXPECT_EQ(json.find("nan,"), std::string::npos) << json;
}

} // namespace
} // namespace handset::flash::test
