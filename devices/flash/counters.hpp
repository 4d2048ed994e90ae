// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "devices/flash/request.hpp"

namespace handset::flash {

/// Counts times in buckets a quarter of an octave wide, from 1 us to a minute.
struct Histogram {
    static constexpr std::size_t buckets = 104;
    std::array<std::uint64_t, buckets> counts{};

    void add(Time time);
    /// The bucket holds the times below this, down to the previous bucket's bound.
    static Time upper_bound(std::size_t bucket);
};

struct OperationCounters {
    std::uint64_t count = 0;
    std::uint64_t bytes = 0;
    Breakdown time;
};

/// Sums since the device was made. The difference of two readings describes the time between them.
struct Counters {
    OperationCounters read, write, discard, flush;
    Histogram read_response;

    std::uint64_t nand_bytes_read = 0;
    /// Whole pages, padding and the mapping table's pages included.
    std::uint64_t nand_bytes_written = 0;
    std::uint64_t slc_bytes_written = 0;
    std::uint64_t padding_bytes = 0;
    /// By collection and wear levelling.
    std::uint64_t gc_bytes_moved = 0;
    std::uint64_t folded_bytes = 0;
    /// Of single blocks.
    std::uint64_t erases = 0;
    /// Superblocks reclaimed, and how many of them were picked to level wear.
    std::uint64_t collections = 0;
    std::uint64_t wear_levellings = 0;

    std::uint64_t buffer_bytes_read = 0;
    std::uint64_t read_ahead_bytes_read = 0;
    std::uint64_t mapping_misses = 0;
    std::uint64_t mapping_write_backs = 0;
    std::uint64_t suspensions = 0;
    std::uint64_t wake_ups = 0;

    std::uint64_t read_retries = 0;
    std::uint64_t uncorrectable_reads = 0;
    std::uint64_t worn_out_blocks = 0;
    std::uint64_t timeouts = 0;
    std::uint64_t power_cuts = 0;

    /// With at least one command outstanding.
    Time busy{};
    /// With no command, but with work on the NAND.
    Time background{};
    Time idle{};
    Time light_sleep{};
    Time deep_sleep{};
    /// Summed over the dies.
    Time die_busy{};
    Time die_collecting{};

    /// NAND bytes written for each byte that the host wrote; 0 if it wrote none.
    [[nodiscard]] double write_amplification() const;
};

struct Energy {
    double read_joules = 0;
    double program_joules = 0;
    double erase_joules = 0;
    /// The controller's and the link's, in all their power states.
    double controller_joules = 0;

    [[nodiscard]] double total_joules() const {
        return read_joules + program_joules + erase_joules + controller_joules;
    }
};

struct Health {
    std::uint32_t least_erase_count = 0;
    std::uint32_t most_erase_count = 0;
    double mean_erase_count = 0;
    /// The share of the rated cycles used since the device was made, by the bytes programmed: a
    /// short run moves it though it erases nothing. 0 without `storage.wear.endurance`.
    double life_spent = 0;
    /// Shares, with what was used before the start.
    double life_used = 0;
    double booster_life_used = 0;
    double reserve_used = 0;
    double booster_free = 0;
    bool booster_flushing = false;
    bool read_only = false;
};

/// One JSON object on one line.
std::string to_json(const Counters& counters, const Energy& energy, const Health& health);

} // namespace handset::flash
