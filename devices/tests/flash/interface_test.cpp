// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include <array>

#include "devices/flash/flash-abi.h"
#include "devices/tests/flash/rig.hpp"

namespace handset::flash::test {
namespace {

std::string refusal_of(const Changes& changes) {
    try {
        Config::from(two_dies(changes));
    } catch (const SettingError& error) {
        return error.what();
    }
    return "accepted";
}

TEST(Config, NoSpareNamesTheLargestCapacityAndThatWorks) {
    EXPECT_EQ(refusal_of({{"capacity", 3 * mib}}),
              "storage.capacity: leaves garbage collection no room in this NAND; the largest value "
              "that works is \"2944 KiB\"");
    EXPECT_NE(refusal_of({{"capacity", 2948 * kib}}), "accepted");
    EXPECT_GT(Rig({{"capacity", 2944 * kib}}).write_at_random(5000, 736), 1);
}

TEST(Config, RefusalsNameTheKey) {
    const Changes refused{{"capacity", 0.0},
                          {"capacity", 1e13},
                          {"queue_depth", 0.0},
                          {"fill", 1.5},
                          {"interface", "sata"},
                          {"nand.channels", 0.0},
                          {"nand.blocks_per_plane", 2.0},
                          {"nand.page_size", 6 * kib},
                          {"nand.channel_rate", 0.0},
                          {"nand.read", 1e15},
                          {"gc.policy", "random"},
                          {"slc_cache.size", 1 * gib},
                          {"slc_cache.read", 1 * us},
                          {"sleep.deep.wake", 1 * ms},
                          {"faults.from", 2 * mib}};
    for (const auto& change : refused) {
        const auto refusal = refusal_of({change});
        EXPECT_TRUE(refusal.starts_with("storage." + change.first + ": ")) << refusal;
    }
}

TEST(Config, NandBeyondTheLimitIsRefusedAtOnce) {
    EXPECT_EQ(refusal_of({{"nand.blocks_per_plane", 1e6}, {"nand.pages_per_block", 65536.0}}),
              "storage.nand.blocks_per_plane: makes more NAND than the limit of 4 TiB");
}

class Abi : public testing::Test {
protected:
    void TearDown() override { api.destroy(flash); }

    HandsetFlash* create(const Changes& changes) {
        return api.create(two_dies(changes).serialize().c_str(), 1, error.data(), error.size());
    }

    HandsetFlashCompletion await(HandsetFlash* model) const {
        HandsetFlashCompletion completion{};
        while (!api.next_completion(model, api.next_event_time(model), &completion)) {
        }
        return completion;
    }

    const HandsetFlashApi& api = *handset_flash_api(HANDSET_FLASH_ABI_VERSION);
    std::array<char, 200> error{};
    HandsetFlash* flash = create({{"write_buffer.size", 8 * kib}});
};

TEST_F(Abi, RefusesAnotherVersionAndBadSettings) {
    EXPECT_EQ(handset_flash_api(HANDSET_FLASH_ABI_VERSION + 1), nullptr);
    EXPECT_EQ(create({{"nand.channels", 0.0}}), nullptr);
    EXPECT_STREQ(error.data(), "storage.nand.channels: must be from 1 to 64");
}

TEST_F(Abi, DescribesTheDevice) {
    HandsetFlashGeometry geometry{};
    api.geometry(flash, &geometry);
    EXPECT_EQ(geometry.sectors, 4096);
    EXPECT_EQ(geometry.block_bytes, 32768);
    EXPECT_EQ(geometry.write_cache_bytes, 8192);
    EXPECT_EQ(api.setting(flash, "storage.nand.read", 0), 65000);
    EXPECT_EQ(api.setting(flash, "storage.link.rate", -1), -1);
}

TEST_F(Abi, CommandInFlightCompletesInARestoredModel) {
    const HandsetFlashRequest request{42, 0, 16, HANDSET_FLASH_READ, false};
    EXPECT_EQ(api.submit(flash, 1000, &request), 1);
    std::size_t size = 0;
    const auto* bytes = api.save(flash, 50000, HANDSET_FLASH_SNAPSHOT, &size);
    HandsetFlash* restored = create({{"write_buffer.size", 8 * kib}});
    EXPECT_EQ(api.load(restored, HANDSET_FLASH_SNAPSHOT, bytes, size), nullptr);
    const auto completion = await(restored);
    EXPECT_EQ(completion.tag, 42);
    EXPECT_EQ(completion.time, 116000);
    api.destroy(restored);
}

TEST_F(Abi, BackgroundWorkNeedsNoTimerAndAPowerCutReportsIt) {
    const HandsetFlashRequest request{0, 24, 8, HANDSET_FLASH_WRITE, false};
    api.submit(flash, 0, &request);
    await(flash);
    EXPECT_EQ(api.next_event_time(flash), HANDSET_FLASH_NEVER);
    Loss loss;
    const auto note = [](void* opaque, std::uint64_t sector, std::uint64_t sectors,
                         std::uint64_t serial) {
        *static_cast<Loss*>(opaque) = {Sector{sector}, sectors, serial};
    };
    api.cut_power(flash, 1000, note, &loss);
    EXPECT_EQ(loss, (Loss{Sector{24}, 8, 1}));
}

} // namespace
} // namespace handset::flash::test
