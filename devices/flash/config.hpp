// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "base/settings.hpp"
#include "devices/flash/units.hpp"

namespace handset::flash {

/// Every `storage.*` key, with its meaning.
std::span<const Key> keys();

enum class Interface : std::uint8_t { ufs, emmc, sd };
enum class MultiPlane : std::uint8_t { off, aligned, independent };

/// The settings, checked. Each member is the key of the same name, where keys() explains it. Sizes
/// are in bytes, and a timer that is left out is `never`.
struct Config {
    /// Throws a SettingError that names the key at fault.
    static Config from(const Settings& settings);

    Interface interface = Interface::ufs;
    std::uint64_t capacity = 0;
    std::uint32_t queue_depth = 1;
    double fill = 0;
    bool steady = false;

    struct Nand {
        std::uint32_t channels = 1, dies_per_channel = 1, planes_per_die = 1;
        std::uint32_t blocks_per_plane = 0, pages_per_block = 0, page_size = 0;
        std::uint32_t bits_per_cell = 1;
        Time read{}, program{}, erase{};
        double read_spread = 0, program_spread = 0, jitter = 0;
        Rate channel_rate;
        MultiPlane multi_plane = MultiPlane::aligned;
        std::uint32_t read_priority = 0;
        Time program_suspend = never, erase_suspend = never;
    } nand;

    struct Link {
        Rate rate;
        bool duplex = false;
        Time latency{};
    } link;

    struct Firmware {
        std::uint32_t cores = 1;
        Time read{}, write{}, discard{}, flush{};
        Time read_unit{}, write_unit{}, packed_write{};
        Time scattered_read{}, scattered_read_unit{}, turnaround{};
        std::uint64_t scattered_read_span = UINT64_MAX;
        double jitter = 0;
    } firmware;

    struct WriteBuffer {
        std::uint64_t size = 0;
        Time flush_after = never;
    } write_buffer;

    struct ReadAhead {
        std::uint64_t size = 0;
    } read_ahead;

    struct Mapping {
        std::uint64_t cache = 0, segment = unit_bytes;
        std::uint32_t dirty_segments = 0, write_back_pages = 1;
        Time read{};
    } mapping;

    struct SlcCache {
        std::uint64_t size = 0, largest_write = UINT64_MAX;
        Time read{}, program{}, fold_after{};
    } slc_cache;

    struct Collection {
        std::string policy;
        bool separate_blocks = false;
        Time idle_after = never;
        std::uint64_t idle_target = 0;
    } gc;

    struct Wear {
        std::uint32_t endurance = 0, levelling_gap = 0, reserved_blocks = 0;
        double used = 0;
    } wear;

    struct SleepState {
        Time after = never, wake{};
        double power = 0;
    };
    struct Sleep {
        SleepState doze, light, deep;
    } sleep;

    struct Energy {
        double read_per_kib = 0, program_per_kib = 0, erase = 0;
        double active_power = 0, idle_power = 0;
    } energy;

    struct Faults {
        double read_retry = 0, uncorrectable_read = 0, worn_out_block = 0, timeout = 0;
        std::uint32_t retry_steps = 1;
        Time after{};
        std::uint64_t from = 0, size = 0;
    } faults;

    [[nodiscard]] std::uint64_t sectors() const { return capacity / sector_bytes; }
    [[nodiscard]] std::uint32_t dies() const { return nand.channels * nand.dies_per_channel; }
};

} // namespace handset::flash
