// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>

#include "base/settings.hpp"

namespace handset::memory {

using Picoseconds = std::chrono::duration<std::int64_t, std::pico>;

inline constexpr unsigned line_shift = 6;
inline constexpr unsigned page_shift = 12;
inline constexpr std::uint64_t line_bytes = 1U << line_shift;
inline constexpr std::uint64_t page_bytes = 1U << page_shift;
inline constexpr std::uint64_t lines_per_page = page_bytes / line_bytes;

/// Where QEMU's virt board puts RAM. DRAM starts here, and PCM follows it.
inline constexpr std::uint64_t ram_base = 0x4000'0000;

/// One kind of memory. Latencies are for one cache line.
struct RegionConfig {
    std::uint64_t bytes = 0;
    Picoseconds read{};
    Picoseconds write{};
    std::uint64_t banks = 1;
    std::uint64_t write_queue = 0; ///< for each bank, with the write in progress
    double read_joules_per_bit = 0;
    double write_joules_per_bit = 0;
    double idle_watts_per_gib = 0;

    [[nodiscard]] double dynamic_joules(std::uint64_t lines_read,
                                        std::uint64_t lines_written) const;
    /// The idle power of that many bytes of this memory.
    [[nodiscard]] double idle_watts(std::uint64_t of_bytes) const;
};

struct CacheConfig {
    std::uint64_t sets = 1;
    std::uint64_t ways = 1;
};

struct Config {
    RegionConfig dram;
    std::optional<RegionConfig> pcm;
    std::optional<CacheConfig> cache;
    double pcm_endurance = 0; ///< writes that a cell survives; 0 if it is not known
    /// Whether the profile says more than how much DRAM there is. If not, no plugin is loaded.
    bool timed = false;

    /// Throws a SettingError that names the key at fault.
    static Config from(const Settings& settings);

    [[nodiscard]] std::uint64_t total_bytes() const { return dram.bytes + (pcm ? pcm->bytes : 0); }
};

/// The settings under [memory.dram], [memory.pcm] and [memory.cache].
std::span<const Key> keys();

} // namespace handset::memory
