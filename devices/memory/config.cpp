// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/memory/config.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <string>

namespace handset::memory {
namespace {

constexpr std::uint64_t mebibyte = 1U << 20;
constexpr std::uint64_t gibibyte = 1U << 30;
/// The cache's tags hold 31 bits of a line's number.
constexpr std::uint64_t largest_region = 60 * gibibyte;
constexpr std::uint64_t largest_cache = 256 * mebibyte;
constexpr std::uint64_t most_banks = 1024;
constexpr std::uint64_t most_queued_writes = 1024;
constexpr std::uint64_t most_ways = 64;
constexpr std::chrono::milliseconds longest_latency{1};

constexpr std::array key_table{
    Key{"memory.dram.size", Quantity::size, "the phone's DRAM, NUMA node 0"},
    Key{"memory.dram.read", Quantity::duration, "time to read a 64-byte line"},
    Key{"memory.dram.write", Quantity::duration, "time for which a line's write holds its bank"},
    Key{"memory.dram.banks", Quantity::count, "banks that work side by side", {}, {1}},
    Key{"memory.dram.write_queue", Quantity::count, "writes a bank takes before the writer stalls"},
    Key{"memory.dram.read_energy", Quantity::energy, "energy to read one bit"},
    Key{"memory.dram.write_energy", Quantity::energy, "energy to write one bit"},
    Key{"memory.dram.idle_power", Quantity::power, "standing power of each GiB"},
    Key{"memory.pcm.size", Quantity::size, "the phone's PCM, NUMA node 1; 0 for none"},
    Key{"memory.pcm.read", Quantity::duration, "time to read a 64-byte line"},
    Key{"memory.pcm.write", Quantity::duration, "time for which a line's write holds its bank"},
    Key{"memory.pcm.banks", Quantity::count, "banks that work side by side", {}, {1}},
    Key{"memory.pcm.write_queue", Quantity::count, "writes a bank takes before the writer stalls"},
    Key{"memory.pcm.read_energy", Quantity::energy, "energy to read one bit"},
    Key{"memory.pcm.write_energy", Quantity::energy, "energy to write one bit"},
    Key{"memory.pcm.idle_power", Quantity::power, "standing power of each GiB"},
    Key{"memory.pcm.endurance", Quantity::count, "writes that a cell survives"},
    Key{"memory.cache.size", Quantity::size, "the last-level cache, shared by all cores"},
    Key{"memory.cache.ways", Quantity::count, "lines in each set", {}, {1}},
};

std::uint64_t count_between(const Settings& settings, const std::string& key, std::uint64_t least,
                            std::uint64_t most) {
    const auto fallback = std::ranges::find(key_table, key, &Key::name)->fallback.number;
    const auto count = settings.whole(key, static_cast<std::uint64_t>(fallback));
    if (count < least || count > most) {
        throw SettingError(key,
                           "must be from " + std::to_string(least) + " to " + std::to_string(most));
    }
    return count;
}

Picoseconds line_latency(const Settings& settings, const std::string& key) {
    const std::chrono::duration<double, std::nano> latency(settings.number(key));
    if (latency > longest_latency) {
        throw SettingError(key, "must be at most 1 ms");
    }
    return std::chrono::round<Picoseconds>(latency);
}

/// Sizes are rounded down to whole huge pages, which is how Linux maps its RAM.
std::uint64_t region_bytes(const Settings& settings, const std::string& key) {
    constexpr auto huge_page = 2 * mebibyte;
    settings.require(key);
    const auto bytes = settings.whole(key);
    if (bytes < huge_page || bytes > largest_region) {
        throw SettingError(key, "must be from 2 MiB to 60 GiB");
    }
    return bytes - bytes % huge_page;
}

RegionConfig region_from(const Settings& settings, const std::string& table) {
    return {
        .bytes = region_bytes(settings, table + ".size"),
        .read = line_latency(settings, table + ".read"),
        .write = line_latency(settings, table + ".write"),
        .banks = count_between(settings, table + ".banks", 1, most_banks),
        .write_queue = count_between(settings, table + ".write_queue", 0, most_queued_writes),
        .read_joules_per_bit = settings.number(table + ".read_energy"),
        .write_joules_per_bit = settings.number(table + ".write_energy"),
        .idle_watts_per_gib = settings.number(table + ".idle_power"),
    };
}

std::optional<CacheConfig> cache_from(const Settings& settings) {
    const std::string size_key = "memory.cache.size";
    if (!settings.has_table("memory.cache")) {
        return std::nullopt;
    }
    settings.require(size_key);
    const auto bytes = settings.whole(size_key);
    const auto ways = count_between(settings, "memory.cache.ways", 1, most_ways);
    if (bytes == 0) {
        return std::nullopt;
    }
    if (bytes > largest_cache) {
        throw SettingError(size_key, "must be at most 256 MiB");
    }
    const auto set_bytes = ways * line_bytes;
    if (bytes % set_bytes != 0 || !std::has_single_bit(bytes / set_bytes)) {
        throw SettingError(size_key, "must be a power of two times " + std::to_string(set_bytes) +
                                         " bytes (memory.cache.ways lines of 64 bytes)");
    }
    return CacheConfig{.sets = bytes / set_bytes, .ways = ways};
}

} // namespace

double RegionConfig::dynamic_joules(std::uint64_t lines_read, std::uint64_t lines_written) const {
    constexpr double bits_per_line = 8 * line_bytes;
    return bits_per_line * (static_cast<double>(lines_read) * read_joules_per_bit +
                            static_cast<double>(lines_written) * write_joules_per_bit);
}

double RegionConfig::idle_watts(std::uint64_t of_bytes) const {
    return idle_watts_per_gib * static_cast<double>(of_bytes) / gibibyte;
}

Config Config::from(const Settings& settings) {
    Config config;
    config.dram = region_from(settings, "memory.dram");
    if (settings.has_table("memory.pcm") && settings.whole("memory.pcm.size", 1) != 0) {
        config.pcm = region_from(settings, "memory.pcm");
        config.pcm_endurance = settings.number("memory.pcm.endurance");
    }
    config.cache = cache_from(settings);
    config.timed = std::ranges::any_of(key_table, [&](const Key& key) {
        return key.name != "memory.dram.size" && key.name != "memory.pcm.size" &&
               settings.has(key.name);
    });
    return config;
}

std::span<const Key> keys() {
    return key_table;
}

} // namespace handset::memory
