// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "devices/flash/counter_list.hpp"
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
#define HANDSET_DECLARE_MEMBER(type, member, ...) type member{};
    HANDSET_FLASH_COUNTERS(HANDSET_DECLARE_MEMBER)
#undef HANDSET_DECLARE_MEMBER
    Histogram read_response;

    /// NAND bytes written for each byte that the host wrote; 0 if it wrote none.
    [[nodiscard]] double write_amplification() const;
};

/// Calls `visit(counter, member)` for each of the Counters but the histogram.
void for_each_counter(auto& counters, auto visit) {
#define HANDSET_VISIT_MEMBER(type, member, ...) visit(counter::member, counters.member);
    HANDSET_FLASH_COUNTERS(HANDSET_VISIT_MEMBER)
#undef HANDSET_VISIT_MEMBER
}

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
