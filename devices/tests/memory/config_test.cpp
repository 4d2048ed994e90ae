// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include "devices/memory/counters.hpp"

namespace handset::memory {
namespace {

Config config_with(const std::string& lines) {
    return Config::from(Settings::parse("memory.dram.size=1073741824\n" + lines));
}

std::string refused_key(const std::string& lines) {
    try {
        config_with(lines);
    } catch (const SettingError& error) {
        return error.key();
    }
    return "nothing";
}

TEST(MemoryConfig, SizeAloneIsNotTimed) {
    EXPECT_FALSE(config_with("").timed);
    EXPECT_TRUE(config_with("memory.dram.read=50").timed);
    EXPECT_FALSE(config_with("memory.pcm.size=2097152").timed);
    EXPECT_TRUE(config_with("memory.pcm.size=2097152\nmemory.pcm.write=1000").timed);
}

TEST(MemoryConfig, SizeOfZeroRemovesPcmOrCache) {
    const auto config = config_with("memory.pcm.size=0\nmemory.pcm.read=100\nmemory.cache.size=0");
    EXPECT_FALSE(config.pcm);
    EXPECT_FALSE(config.cache);
}

TEST(MemoryConfig, RefusalsNameTheKey) {
    EXPECT_EQ(refused_key("memory.pcm.read=100"), "memory.pcm.size");
    EXPECT_EQ(refused_key("memory.pcm.size=4096"), "memory.pcm.size");
    EXPECT_EQ(refused_key("memory.dram.banks=0"), "memory.dram.banks");
    EXPECT_EQ(refused_key("memory.dram.write=2000000"), "memory.dram.write");
    EXPECT_EQ(refused_key("memory.cache.ways=16"), "memory.cache.size");
    EXPECT_EQ(refused_key("memory.cache.size=3072\nmemory.cache.ways=16"), "memory.cache.size");
    EXPECT_EQ(refused_key("memory.cache.size=3072\nmemory.cache.ways=12"), "nothing");
}

TEST(MemoryConfig, EnergyIsByTheBitAndPowerByTheGibibyte) {
    const RegionConfig pcm{
        .read_joules_per_bit = 0.1e-9, .write_joules_per_bit = 1e-9, .idle_watts_per_gib = 0.1};
    EXPECT_DOUBLE_EQ(pcm.dynamic_joules(10, 2), 512 * (10 * 0.1e-9 + 2 * 1e-9));
    EXPECT_DOUBLE_EQ(pcm.idle_watts(512 << 20), 0.05);
}

TEST(MemoryConfig, LifetimeIsEnduranceOverEachLinesRate) {
    const auto config = config_with("memory.pcm.size=2097152\nmemory.pcm.endurance=1000");
    // Two pages are 128 lines, so 640 writes in 2 s are 2.5 a second for each.
    EXPECT_EQ(projected_lifetime(config, 2, 640, Seconds(2)), Seconds(400));
    EXPECT_EQ(projected_lifetime(config, 2, 0, Seconds(2)), std::nullopt);
}

} // namespace
} // namespace handset::memory
