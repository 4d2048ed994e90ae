// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

#include "base/counter.hpp"
#include "devices/memory/config.hpp"

namespace handset::memory {

/// The traffic of one kind of memory, in lines. The device's share is part of the totals.
struct Traffic {
    std::uint64_t reads = 0;
    std::uint64_t writes = 0;
    std::uint64_t device_reads = 0;
    std::uint64_t device_writes = 0;
    std::uint64_t read_stall_ps = 0;
    std::uint64_t write_stall_ps = 0;
};

struct TrafficField {
    Counter counter;
    std::uint64_t Traffic::*member;
};

namespace counter {

inline constexpr Counter dram{"dram", "", "the DRAM's traffic"};
inline constexpr Counter pcm{"pcm", "", "the PCM's traffic"};
inline constexpr Counter reads{"reads", "lines", "read from it"};
inline constexpr Counter writes{"writes", "lines", "written to it"};
inline constexpr Counter cache_misses{"cache_misses", "", "accesses that missed the shared cache"};

/// Levels since the power came on. A result gives them under pcm.wear.
inline constexpr Counter pcm_pages_written{"pcm_pages_written", "pages", "that were ever written"};
inline constexpr Counter pcm_hottest_page_writes{"pcm_hottest_page_writes", "lines",
                                                 "written to the page that has had the most"};

} // namespace counter

inline constexpr std::array traffic_fields{
    TrafficField{counter::reads, &Traffic::reads},
    TrafficField{counter::writes, &Traffic::writes},
    TrafficField{{"device_reads", "lines", "the flash's share of the reads"},
                 &Traffic::device_reads},
    TrafficField{{"device_writes", "lines", "the flash's share of the writes"},
                 &Traffic::device_writes},
    TrafficField{{"read_stall_ps", "ps", "for which the cores waited on reads"},
                 &Traffic::read_stall_ps},
    TrafficField{{"write_stall_ps", "ps", "for which the cores waited on writes"},
                 &Traffic::write_stall_ps},
};

struct Counters {
    Traffic dram;
    Traffic pcm;
    std::uint64_t cache_misses = 0;
    std::uint64_t pcm_pages_written = 0;
    std::uint64_t pcm_hottest_page_writes = 0;

    /// One line, such as {"dram":{"reads":1,...},"pcm":{...},"cache_misses":1,...}.
    [[nodiscard]] std::string json() const;
};

using Seconds = std::chrono::duration<double>;

/// How long `pages` of PCM last if `line_writes` are spread evenly over them in each `period`.
/// Nothing if they are never written, or if the endurance is not known.
std::optional<Seconds> projected_lifetime(const Config& config, std::uint64_t pages,
                                          std::uint64_t line_writes, Seconds period);

} // namespace handset::memory
