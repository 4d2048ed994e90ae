// SPDX-License-Identifier: GPL-2.0-or-later
#include <array>
#include <random>

#include <gtest/gtest.h>

#include "devices/memory/system.hpp"

namespace handset::memory {
namespace {

using namespace std::chrono_literals;
using enum Operation;

constexpr std::uint64_t region_size = 2 << 20;

std::uint64_t dram_line(std::uint64_t number) {
    return ram_base + number * line_bytes;
}

std::uint64_t pcm_line(std::uint64_t number) {
    return dram_line(number) + region_size;
}

/// PCM has four banks that take two writes each.
Config small_phone(std::optional<CacheConfig> cache) {
    Config config;
    config.dram = {.bytes = region_size, .read = 50ns};
    config.pcm = {.bytes = region_size, .read = 100ns, .write = 1us, .banks = 4, .write_queue = 2};
    config.cache = cache;
    return config;
}

constexpr CacheConfig two_lines{.sets = 1, .ways = 2};

TEST(MemorySystem, OnlyMissesCostTheirRegionsRead) {
    System system(small_phone(two_lines));
    EXPECT_EQ(system.access(dram_line(0), read, 0ns), 50ns);
    EXPECT_EQ(system.access(pcm_line(0), read, 0ns), 100ns);
    EXPECT_EQ(system.access(pcm_line(0) + 63, read, 0ns), 0ns);
    EXPECT_EQ(system.counters().cache_misses, 2);
    EXPECT_EQ(system.counters().pcm.read_stall_ps, 100'000);
}

TEST(MemorySystem, AddressesOutsideRamAreIgnored) {
    System system(small_phone(two_lines));
    EXPECT_EQ(system.access(ram_base - 1, read, 0ns), 0ns);
    EXPECT_EQ(system.access(ram_base + 2 * region_size, read, 0ns), 0ns);
    system.transfer(ram_base + 2 * region_size - 64, ~std::uint64_t{0}, write, 0ns);
    EXPECT_EQ(system.counters().cache_misses, 0);
    EXPECT_EQ(system.counters().pcm.writes, 1);
}

TEST(MemorySystem, LeastRecentlyUsedLineGoesAndOnlyDirtyOnesAreWritten) {
    System system(small_phone(two_lines));
    system.access(pcm_line(0), write, 0ns);
    system.access(pcm_line(1), read, 0ns);
    system.access(pcm_line(0), read, 0ns);
    system.access(pcm_line(2), read, 0ns); // pushes out line 1, which is clean
    EXPECT_EQ(system.counters().pcm.writes, 0);
    system.access(pcm_line(3), read, 0ns); // pushes out line 0
    EXPECT_EQ(system.counters().pcm.writes, 1);
    EXPECT_EQ(system.counters().pcm.reads, 3);
}

TEST(MemorySystem, WritesStallOnlyOnceTheirBanksQueueIsFull) {
    System system(small_phone({}));
    EXPECT_EQ(system.access(pcm_line(0), write, 0ns), 0ns);
    EXPECT_EQ(system.access(pcm_line(4), write, 0ns), 0ns);
    EXPECT_EQ(system.access(pcm_line(1), write, 0ns), 0ns);
    EXPECT_EQ(system.access(pcm_line(8), write, 0ns), 1us);
    EXPECT_EQ(system.access(pcm_line(0), write, 3us), 0ns);
}

TEST(MemorySystem, WithoutAQueueEachWriteIsWaitedFor) {
    auto config = small_phone({});
    config.dram.write = 20ns;
    System system(config);
    EXPECT_EQ(system.access(dram_line(0), write, 7ns), 20ns);
    EXPECT_EQ(system.access(dram_line(0), write, 28ns), 20ns);
}

TEST(MemorySystem, StreamingWritesRunAtTheBanksRate) {
    System system(small_phone(two_lines));
    Picoseconds now{};
    for (unsigned line = 0; line < 20'000; ++line) {
        now += 5ns + system.access(pcm_line(line), write, now);
    }
    EXPECT_NEAR(now / 1us, 20'000 / 4.0, 5);
}

TEST(MemorySystem, CoresThatTakeTurnsShareTheBanksRate) {
    System system(small_phone({}));
    std::array<Picoseconds, 8> times{};
    std::array<unsigned, 8> lines{};
    for (auto round_end = 100us; round_end <= 5ms; round_end += 100us) {
        for (std::size_t core = 0; core < times.size(); ++core) {
            while (times[core] < round_end) {
                const auto stall = system.access(pcm_line(lines[core]++), write, times[core]);
                ASSERT_LE(stall, 8us);
                times[core] += 5ns + stall;
            }
        }
    }
    EXPECT_NEAR(system.counters().pcm.writes, 4 * 5000, 4 * 100);
}

TEST(MemorySystem, ReadWaitsForTheWriteInProgressButNotForQueuedOnes) {
    System system(small_phone({}));
    system.access(pcm_line(0), write, 0ns);
    system.access(pcm_line(4), write, 0ns);
    EXPECT_EQ(system.access(pcm_line(8), read, 300ns), 700ns + 100ns);
    EXPECT_EQ(system.access(pcm_line(1), read, 300ns), 100ns);
}

TEST(MemorySystem, CoreDoesNotWaitForWritesInItsFuture) {
    System system(small_phone({}));
    system.access(pcm_line(0), write, 9us);
    system.access(pcm_line(0), write, 9us);
    EXPECT_EQ(system.access(pcm_line(0), read, 1us), 100ns);
    EXPECT_EQ(system.access(pcm_line(0), write, 1us), 0ns);
}

TEST(MemorySystem, DeviceWritesWearPcmAndReplaceCachedLines) {
    System system(small_phone(two_lines));
    system.access(pcm_line(0), write, 0ns);
    system.transfer(pcm_line(0), page_bytes + 1, write, 0ns);
    const auto counters = system.counters();
    EXPECT_EQ(counters.pcm.device_writes, 65);
    EXPECT_EQ(counters.pcm_pages_written, 2);
    EXPECT_EQ(counters.pcm_hottest_page_writes, 64);
    EXPECT_EQ(system.wear()[1], 1);
    // The transfer holds each bank in the even microseconds.
    EXPECT_EQ(system.access(pcm_line(0), read, 1us), 100ns);
    EXPECT_EQ(system.access(pcm_line(1), read, 2us), 1us + 100ns);
}

TEST(MemorySystem, DeviceReadsWhatTheCacheDoesNotHold) {
    System system(small_phone(two_lines));
    system.access(dram_line(1), write, 0ns);
    system.transfer(dram_line(0), 3 * line_bytes, read, 0ns);
    EXPECT_EQ(system.counters().dram.device_reads, 2);
}

/// Makes the same random accesses for the same seed, and returns the time that they take.
Picoseconds run_randomly(System& system, unsigned seed, bool skip_newest_lines) {
    std::mt19937 random(seed);
    Picoseconds now = 1ms * seed;
    for (int step = 0; step < 20'000; ++step) {
        const auto address = (random() % 2 == 0 ? dram_line : pcm_line)(random() % 12);
        const auto operation = random() % 3 == 0 ? write : read;
        const auto line = address >> line_shift;
        const auto newest = system.newest_lines()[line % system.newest_lines().size()];
        if (random() % 50 == 0) {
            system.transfer(address, 100, operation, now);
        } else if (!skip_newest_lines || (newest | (operation == read)) != 2 * line + 1) {
            now += system.access(address, operation, now);
        }
    }
    return now;
}

TEST(MemorySystem, SkippingNewestLinesChangesNothing) {
    for (unsigned seed = 1; seed <= 4; ++seed) {
        System whole(small_phone(CacheConfig{.sets = 4, .ways = seed}));
        auto skipping = whole;
        EXPECT_EQ(run_randomly(whole, seed, false), run_randomly(skipping, seed, true));
        EXPECT_EQ(whole.save(), skipping.save());
    }
}

TEST(MemorySystem, RestoredSystemGoesOnAsTheSavedOneDoes) {
    const auto config = small_phone(CacheConfig{.sets = 4, .ways = 2});
    System original(config);
    run_randomly(original, 1, true);
    System restored(config);
    restored.load(original.save());
    EXPECT_EQ(run_randomly(original, 2, true), run_randomly(restored, 2, true));
    EXPECT_EQ(original.counters().json(), restored.counters().json());
}

TEST(MemorySystem, StateOfAnotherVersionOrShapeIsRefused) {
    System system(small_phone(two_lines));
    auto state = system.save();
    EXPECT_THROW(System(small_phone({})).load(state), std::runtime_error);
    ++state.front();
    EXPECT_THROW(system.load(state), std::runtime_error);
}

} // namespace
} // namespace handset::memory
