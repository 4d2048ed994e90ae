// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "base/counter.hpp"

/// X(TYPE, MEMBER, NAME, UNIT, MEANING) for each of the flash's sums. A line here makes the member
/// of flash::Counters, saves it in snapshots, and puts it into results and `handset counters`.
#define HANDSET_FLASH_COUNTERS(X)                                                                  \
    X(OperationCounters, read, "read", "", "the host's reads")                                     \
    X(OperationCounters, write, "write", "", "the host's writes")                                  \
    X(OperationCounters, discard, "discard", "", "the host's discards")                            \
    X(OperationCounters, flush, "flush", "", "the host's flushes")                                 \
    X(std::uint64_t, nand_bytes_read, "nand_bytes_read", "B", "sensed, for the host or not")       \
    X(std::uint64_t, nand_bytes_written, "nand_bytes_written", "B",                                \
      "programmed, with padding and the mapping table's pages")                                    \
    X(std::uint64_t, slc_bytes_written, "slc_bytes_written", "B", "programmed in the SLC cache")   \
    X(std::uint64_t, padding_bytes, "padding_bytes", "B", "programmed only to fill a page")        \
    X(std::uint64_t, gc_bytes_moved, "gc_bytes_moved", "B", "moved by GC and wear levelling")      \
    X(std::uint64_t, folded_bytes, "folded_bytes", "B", "moved out of the SLC cache")              \
    X(std::uint64_t, erases, "erases", "", "blocks erased")                                        \
    X(std::uint64_t, collections, "collections", "", "superblocks that GC reclaimed")              \
    X(std::uint64_t, wear_levellings, "wear_levellings", "", "those picked to level wear")         \
    X(std::uint64_t, buffer_bytes_read, "buffer_bytes_read", "B", "read from the write buffer")    \
    X(std::uint64_t, read_ahead_bytes_read, "read_ahead_bytes_read", "B",                          \
      "served by the device's read-ahead")                                                         \
    X(std::uint64_t, mapping_misses, "mapping_misses", "", "mapping segments loaded")              \
    X(std::uint64_t, mapping_write_backs, "mapping_write_backs", "", "mapping segments written")   \
    X(std::uint64_t, suspensions, "suspensions", "", "programs and erases suspended for a read")   \
    X(std::uint64_t, wake_ups, "wake_ups", "", "wake-ups from a sleep state")                      \
    X(std::uint64_t, read_retries, "read_retries", "", "reads that had to sense again")            \
    X(std::uint64_t, uncorrectable_reads, "uncorrectable_reads", "", "reads that failed")          \
    X(std::uint64_t, worn_out_blocks, "worn_out_blocks", "", "blocks that were retired")           \
    X(std::uint64_t, timeouts, "timeouts", "", "commands that were never answered")                \
    X(std::uint64_t, power_cuts, "power_cuts", "", "losses of power")                              \
    X(Time, busy, "busy_ns", "ns", "with at least one command outstanding")                        \
    X(Time, background, "background_ns", "ns", "with no command, but with work on the NAND")       \
    X(Time, idle, "idle_ns", "ns", "awake with no work")                                           \
    X(Time, light_sleep, "light_sleep_ns", "ns", "in light sleep")                                 \
    X(Time, deep_sleep, "deep_sleep_ns", "ns", "in deep sleep")                                    \
    X(Time, die_busy, "die_busy_ns", "ns", "at work, summed over the dies")                        \
    X(Time, die_collecting, "die_collecting_ns", "ns", "the part of that which was GC")

namespace handset::flash::counter {

#define HANDSET_DECLARE_COUNTER(type, member, ...) inline constexpr Counter member{__VA_ARGS__};
HANDSET_FLASH_COUNTERS(HANDSET_DECLARE_COUNTER)
#undef HANDSET_DECLARE_COUNTER

// Within read, write, discard and flush
inline constexpr Counter count{"count", "", "commands"};
inline constexpr Counter bytes{"bytes", "B", "their size"};
inline constexpr Counter service{"service_ns", "ns", "their time, less the two below"};
inline constexpr Counter queueing{"queueing_ns", "ns", "their wait behind the host's other work"};
inline constexpr Counter collection{"collection_ns", "ns", "their wait behind GC"};

// What follows from the sums
inline constexpr Counter host_bytes_read{"host_bytes_read", "B", "read by the host"};
inline constexpr Counter host_bytes_written{"host_bytes_written", "B", "written by the host"};
inline constexpr Counter write_amplification{
    "write_amplification", "", "bytes programmed for each that the host wrote; 0 if it wrote none"};
inline constexpr Counter read_response{
    "read_response", "", "reads by response time, each bucket named by its top in ns"};
inline constexpr Counter life_spent{"life_spent", "share",
                                    "of the rated cycles, by bytes programmed"};

inline constexpr Counter energy{"energy_mj", "", "the device's energy"};
inline constexpr Counter read_energy{"read", "mJ", "to sense pages"};
inline constexpr Counter program_energy{"program", "mJ", "to program pages"};
inline constexpr Counter erase_energy{"erase", "mJ", "to erase blocks"};
inline constexpr Counter controller_energy{"controller", "mJ", "of the controller and the link"};
inline constexpr Counter total_energy{"total", "mJ", "all of these"};

inline constexpr Counter health{"health", "", "levels at the end, and not sums"};
inline constexpr Counter least_erase_count{"least_erase_count", "", "of the least worn block"};
inline constexpr Counter mean_erase_count{"mean_erase_count", "", "over all blocks"};
inline constexpr Counter most_erase_count{"most_erase_count", "", "of the most worn block"};
inline constexpr Counter life_used{"life_used", "share", "of the rated cycles, from new"};
inline constexpr Counter reserve_used{"reserve_used", "share", "of the replacement blocks"};
inline constexpr Counter booster_free{"booster_free", "share", "of the SLC cache"};
inline constexpr Counter read_only{"read_only", "", "whether the device takes no more writes"};

/// Every one, in the order of a result.
std::vector<ListedCounter> all();

} // namespace handset::flash::counter
