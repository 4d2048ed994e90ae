// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include <set>

#include "devices/tests/flash/rig.hpp"

namespace handset::flash::test {
namespace {

using enum Operation;
using Losses = std::vector<Loss>;

const Changes volatile_cache{{"nand.page_size", 16 * kib}, {"write_buffer.size", 64 * kib}};

TEST(Faults, RetriedReadSensesAgain) {
    Rig rig({{"faults.read_retry", 1.0}, {"faults.retry_steps", 3.0}});
    const auto done = rig.run(rig.request(read, 0));
    EXPECT_EQ(done.status, Status::recovered);
    EXPECT_EQ(microseconds(done.service_time()), 4 * 65 + 25);
}

TEST(Faults, StrikeOnlyInTheirRangeAndTime) {
    Rig rig({{"faults.timeout", 1.0},
             {"faults.after", 1 * ms},
             {"faults.from", 40 * kib},
             {"faults.size", 8 * kib}});
    const auto status = [&](int unit) { return rig.run(rig.request(read, unit)).status; };
    EXPECT_EQ(status(10), Status::ok);
    rig.wait(1ms);
    EXPECT_EQ(status(9), Status::ok);
    EXPECT_EQ(status(10), Status::timed_out);
    EXPECT_EQ(status(11), Status::timed_out);
    EXPECT_EQ(status(12), Status::ok);
    EXPECT_EQ(rig.counters().timeouts, 2);
}

TEST(Faults, UncorrectableUnitStaysSoUntilItIsWritten) {
    Rig rig({{"faults.uncorrectable_read", 1.0}, {"faults.from", 40 * kib}});
    const auto from_below = [&] { return rig.run(rig.request(read, 8, 4)); };
    EXPECT_EQ(from_below().status, Status::ok);
    EXPECT_EQ(rig.run(rig.request(read, 10)).status, Status::uncorrectable);
    rig.device.cut_power();
    const auto again = from_below();
    EXPECT_EQ(again.status, Status::uncorrectable);
    EXPECT_EQ(again.failed_sector, Sector{80});
    rig.write(10);
    EXPECT_EQ(from_below().status, Status::ok);
}

TEST(Faults, WornOutBlocksUseUpTheReserveAndThenWritingEnds) {
    Rig rig({{"faults.worn_out_block", 1.0}, {"wear.reserved_blocks", 4.0}});
    int unit = 0;
    while (rig.counters().collections == 0) {
        rig.write(unit++);
    }
    EXPECT_EQ(rig.device.health().reserve_used, 0.5);
    while (!rig.device.health().read_only) {
        EXPECT_EQ(rig.run(rig.request(write, unit++)).status, Status::ok);
    }
    EXPECT_EQ(rig.counters().worn_out_blocks, 6);
    EXPECT_EQ(rig.run(rig.request(write, 0)).status, Status::write_protected);
    EXPECT_EQ(rig.run(rig.request(read, 0)).status, Status::ok);
}

TEST(PowerCut, LosesWhatCameAfterTheLastFlush) {
    Rig rig(volatile_cache);
    rig.write(0, 2);
    rig.flush();
    rig.write(1, 2);
    rig.write(2);
    EXPECT_EQ(rig.device.oldest_volatile_serial(), 3);
    EXPECT_EQ(rig.device.cut_power(), (Losses{{Sector{8}, 16, 3}}));
    EXPECT_EQ(rig.device.oldest_volatile_serial(), 5);
    EXPECT_EQ(rig.counters().write.count, 3);
    EXPECT_EQ(rig.read(0), 90);
}

TEST(PowerCut, DropsCommandsInFlight) {
    Rig rig({{"queue_depth", 1.0}});
    rig.submit(write, 0);
    rig.submit(write, 5);
    rig.wait(10us);
    EXPECT_EQ(rig.device.cut_power(), (Losses{{Sector{0}, 8, 1}, {Sector{40}, 8, 2}}));
    EXPECT_TRUE(rig.finish().empty());
}

TEST(PowerCut, TearsTheProgramInFlight) {
    std::set<std::uint64_t> lost_sectors;
    for (std::uint64_t seed = 1; seed <= 40; ++seed) {
        Rig rig(volatile_cache, seed);
        rig.write(0, 4);
        rig.wait(400us);
        lost_sectors.insert(rig.device.cut_power().at(0).sectors);
    }
    EXPECT_EQ(lost_sectors, (std::set<std::uint64_t>{8, 16, 24, 32}));
}

TEST(SavedState, MediaKeepsMappingAndWear) {
    Rig before;
    before.write_at_random(3000, 512);
    before.discard(7);
    Rig after({{"fill", 0.0}, {"nand.read", 75 * us}}, 9);
    after.device.load(State::media, before.device.save(State::media));
    EXPECT_EQ(after.device.health().mean_erase_count, before.device.health().mean_erase_count);
    EXPECT_EQ(after.counters().erases, 0);
    EXPECT_EQ(after.device.save(State::media), before.device.save(State::media));
    after.wait(1s);
    EXPECT_EQ(after.read(7), 0);
    EXPECT_EQ(after.read(8), 100);
}

std::string refusal_to_load(const std::vector<std::uint8_t>& bytes, const Changes& changes = {}) {
    Rig rig(changes);
    try {
        rig.device.load(State::media, bytes);
    } catch (const InputError& error) {
        EXPECT_EQ(rig.read(0), 90);
        return error.what();
    }
    return "accepted";
}

TEST(SavedState, IsRefusedWithAReason) {
    const auto good = Rig().device.save(State::media);
    auto newer = good;
    newer[8] = 2;
    auto damaged = good;
    damaged[good.size() / 2] ^= 1;
    EXPECT_EQ(refusal_to_load({}), "this is not a saved state of the flash");
    EXPECT_EQ(refusal_to_load(newer), "the flash was saved in version 2 of the format; this "
                                      "handset reads up to version 1");
    EXPECT_EQ(refusal_to_load(damaged), "the saved state of the flash is damaged");
    EXPECT_EQ(refusal_to_load({good.begin(), good.end() - 1}),
              "the saved state of the flash is damaged");
    EXPECT_EQ(refusal_to_load(good, {{"nand.blocks_per_plane", 50.0}}),
              "the flash was saved with storage.nand.blocks_per_plane = 48, not 50");
    EXPECT_EQ(refusal_to_load(Rig().device.save(State::snapshot)),
              "this is a snapshot of the flash, not its media");
}

TEST(SavedState, DoesNotGrowWithRewritesOfTheSameData) {
    Rig rig({{"nand.blocks_per_plane", 100.0}, {"nand.pages_per_block", 256.0}, {"fill", 0.0}});
    rig.write(0, 512);
    const auto once = rig.device.save(State::media).size();
    for (int again = 0; again < 20; ++again) {
        rig.write(0, 512);
    }
    EXPECT_LT(rig.device.save(State::media).size(), once * 6 / 5);
}

TEST(SavedState, FollowsTheDataTouchedAndNotTheCapacity) {
    Rig rig({{"capacity", 1e12},
             {"age", "steady"},
             {"nand.channels", 4.0},
             {"nand.planes_per_die", 4.0},
             {"nand.blocks_per_plane", 2100.0},
             {"nand.pages_per_block", 1024.0},
             {"nand.page_size", 16 * kib}});
    rig.discard(0, 10'000'000);
    EXPECT_LT(rig.device.save(State::snapshot).size(), 200'000);
}

} // namespace
} // namespace handset::flash::test
