// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include <cmath>

#include "devices/flash/base/random.hpp"
#include "devices/flash/ftl/victim_policy.hpp"
#include "devices/tests/flash/rig.hpp"

namespace handset::flash::test {
namespace {

using enum Operation;

// 512 pages, of which the guest sees 480.
const Changes tight{
    {"capacity", 1920 * kib}, {"nand.dies_per_channel", 1.0}, {"nand.blocks_per_plane", 64.0}};

/// 512 superblocks of 128 units, with this share of the capacity on top of it as spare.
Changes with_spare(double spare) {
    return {{"capacity", std::floor(512 * 128 / (1 + spare)) * unit_bytes},
            {"nand.blocks_per_plane", 512.0},
            {"nand.pages_per_block", 64.0}};
}

std::uint32_t units_of(const Rig& rig) {
    return rig.device.config().capacity / unit_bytes;
}

/// A unit survives until its block's turn with the chance u = exp(-ratio * (1 - u)), where `ratio`
/// is the NAND over the capacity, and each turn wins 1 - u of a block.
double fifo_amplification(double ratio) {
    double survival = 0;
    for (int step = 0; step < 10000; ++step) {
        survival = std::exp(-ratio * (1 - survival));
    }
    return 1 / (1 - survival);
}

/// Desnoyers, "Analytic Modeling of SSD Write Performance", SYSTOR 2012.
double greedy_amplification(double ratio, double block_units) {
    const double gain = 1 + 1 / (2 * block_units);
    return fifo_amplification(ratio * gain) / gain;
}

class Amplification : public testing::TestWithParam<std::tuple<std::string, int>> {};

TEST_P(Amplification, IsTheAnalyticOneAfterOverwritingAndFromASteadyStart) {
    const auto [policy, percent] = GetParam();
    const double ratio = 1 + percent / 100.0;
    const double analytic =
        policy == "fifo" ? fifo_amplification(ratio) : greedy_amplification(ratio, 128);
    const auto changes = with_spare(percent / 100.0) + Changes{{"gc.policy", policy}};

    Rig worn(changes);
    worn.write_at_random(2 * units_of(worn), units_of(worn));
    const double overwritten = worn.write_at_random(units_of(worn), units_of(worn));
    Rig aged(changes + Changes{{"age", "steady"}});
    const double from_the_start = aged.write_at_random(units_of(aged) / 8, units_of(aged));

    std::printf("analytic %.2f, overwritten %.2f, steady %.2f\n", analytic, overwritten,
                from_the_start);
    EXPECT_NEAR(overwritten / analytic, 1, 0.1);
    EXPECT_NEAR(from_the_start / analytic, 1, 0.1);
}

INSTANTIATE_TEST_SUITE_P(Spare, Amplification,
                         testing::Combine(testing::Values("fifo", "greedy"),
                                          testing::Values(7, 15, 25)));

TEST(Collection, NeverRunsOutOfBlocksOnATightDevice) {
    for (const char* policy : {"greedy", "cost-benefit", "fifo"}) {
        Rig rig(tight + Changes{{"gc.policy", policy}});
        for (int index = 0; index < 100 * 60; ++index) {
            rig.submit(write, index % 60 * 8);
        }
        EXPECT_EQ(rig.finish().size(), 6000);
        EXPECT_GT(rig.counters().erases, 6000 / 8 - 4);
    }
}

TEST(Collection, GreedyPicksByThePresentCount) {
    Rig rig(tight);
    rig.device.record_timeline(true);
    // Block 0 is collected first. Block 1 ranks next, until block 2 loses more.
    rig.discard(0, 6);
    rig.discard(8, 3);
    rig.discard(16, 1);
    int block = 10;
    while (rig.counters().gc_bytes_moved == 0) {
        rig.write(8 * block++);
    }
    rig.discard(17, 4);
    while (rig.counters().collections < 2) {
        rig.write(8 * block++);
    }
    std::vector<std::uint32_t> victims;
    for (const Span& span : rig.device.take_timeline()) {
        if (span.activity == Activity::collection &&
            (victims.empty() || victims.back() != span.value)) {
            victims.push_back(span.value);
        }
    }
    victims.resize(2);
    EXPECT_EQ(victims, (std::vector<std::uint32_t>{0, 2}));
}

TEST(Collection, EachPolicyHasItsOwnVictim) {
    const auto full = [](std::uint32_t valid, std::uint64_t filled_at) {
        Superblock superblock;
        superblock.full = true;
        superblock.valid_units = valid;
        superblock.filled_at = filled_at;
        return superblock;
    };
    const std::vector superblocks{Superblock{}, full(95, 0), full(50, 100), full(40, 900)};
    const Candidates candidates{superblocks, 100, 1000};
    EXPECT_EQ(find_victim_policy("fifo")(candidates), 1);
    EXPECT_EQ(find_victim_policy("cost-benefit")(candidates), 2);
    EXPECT_EQ(find_victim_policy("greedy")(candidates), 3);
}

TEST(Collection, SequentialOverwritingMovesNothing) {
    Rig rig;
    for (int index = 0; index < 5 * 64; ++index) {
        rig.write(index % 64 * 8, 8);
    }
    EXPECT_EQ(rig.counters().write_amplification(), 1);
    EXPECT_GT(rig.counters().erases, 0);
}

TEST(Collection, AgedDeviceIsSlowerAndTheCountersSayWhy) {
    Rig empty(with_spare(0.15) + Changes{{"fill", 0.0}});
    Rig aged(with_spare(0.15) + Changes{{"age", "steady"}, {"energy.erase", 1e-3}});
    aged.device.record_timeline(true);
    empty.write_at_random(2000, units_of(empty));
    aged.write_at_random(2000, units_of(aged));
    const Counters counters = aged.counters();
    EXPECT_EQ(empty.device.now(), 2000 * 625us);
    EXPECT_EQ(empty.counters().write.time.collection, 0ns);
    EXPECT_GT(aged.device.now(), 2 * empty.device.now());
    EXPECT_NEAR(microseconds(counters.write.time.service) / 2000, 625, 25);
    EXPECT_GT(counters.write.time.collection, 10 * counters.write.time.queueing);
    EXPECT_DOUBLE_EQ(aged.device.energy().erase_joules, counters.erases * 1e-3);
    EXPECT_NE(to_json(aged.device.take_timeline()).find("\"collection\""), std::string::npos);
}

TEST(Collection, DiscardMakesItCheaper) {
    const auto aged = with_spare(0.07) + Changes{{"age", "steady"}};
    Rig kept(aged);
    Rig trimmed(aged);
    const auto half = units_of(kept) / 2;
    trimmed.discard(half, half);
    EXPECT_LT(3 * trimmed.write_at_random(5000, half), kept.write_at_random(5000, half));
}

TEST(Collection, IdleTimeMakesRoomForTheNextBurst) {
    const auto changes =
        with_spare(0.25) +
        Changes{{"age", "steady"}, {"gc.idle_after", 1000 * ms}, {"gc.idle_target", 4 * mib}};
    Rig rig(changes);
    rig.wait(999ms);
    EXPECT_EQ(rig.counters().gc_bytes_moved, 0);
    rig.wait(60s);
    EXPECT_EQ(rig.device.next_event_time(), never);
    EXPECT_EQ(rig.write_at_random(1000, units_of(rig)), 1);

    Rig forbidden(changes);
    forbidden.device.set_feature(Feature::idle_collection, false);
    forbidden.wait(60s);
    EXPECT_GT(forbidden.write_at_random(1000, units_of(forbidden)), 2);
}

double amplification_of_skewed_writes(bool separate_blocks) {
    Rig rig(with_spare(0.15) + Changes{{"age", "steady"},
                                       {"gc.policy", "cost-benefit"},
                                       {"gc.separate_blocks", separate_blocks ? 1.0 : 0.0}});
    Random random(1, Random::Stream::faults);
    for (std::uint32_t index = 0; index < 2 * units_of(rig); ++index) {
        rig.write(random.below(random.chance(0.95) ? units_of(rig) / 20 : units_of(rig)));
    }
    return rig.counters().write_amplification();
}

TEST(Collection, SeparateBlocksKeepColdDataOutOfTheWay) {
    EXPECT_LT(amplification_of_skewed_writes(true), 0.8 * amplification_of_skewed_writes(false));
}

TEST(SteadyState, ScattersNeighboursByTheSeed) {
    const auto changes = with_spare(0.15) + Changes{{"nand.page_size", 16 * kib}};
    const auto aged = changes + Changes{{"age", "steady"}};
    EXPECT_GT(Rig(aged).read(0, 256), 1.5 * Rig(changes).read(0, 256));
    EXPECT_EQ(Rig(aged, 2).read(0, 256), Rig(aged, 2).read(0, 256));
    EXPECT_NE(Rig(aged, 2).read(0, 256), Rig(aged, 3).read(0, 256));
}

TEST(Wear, LevellingBringsColdBlocksIntoUse) {
    Rig uneven;
    Rig level({{"wear.levelling_gap", 10.0}});
    uneven.write_at_random(50000, 16);
    level.write_at_random(50000, 16);
    EXPECT_EQ(uneven.device.health().least_erase_count, 0);
    EXPECT_GT(uneven.device.health().most_erase_count, 150);
    const Health health = level.device.health();
    EXPECT_LE(health.most_erase_count - health.least_erase_count, 20);
    EXPECT_GT(level.counters().wear_levellings, 0);
}

TEST(Wear, LifeIsCountedAgainstTheRating) {
    Rig rig({{"wear.endurance", 1000.0}, {"wear.used", 0.25}});
    EXPECT_EQ(rig.device.health().life_used, 0.25);
    rig.write(0, 384);
    EXPECT_DOUBLE_EQ(rig.device.health().life_spent, 0.5 / 1000);
    EXPECT_GT(rig.device.health().life_used, 0.25);
}

} // namespace
} // namespace handset::flash::test
