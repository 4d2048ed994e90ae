// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/base/geometry.hpp"

#include <algorithm>
#include <bit>
#include <string>

namespace handset::flash {
namespace {

// Rounding a superblock up to a power of two at most doubles it, and a unit's address has 32 bits.
constexpr std::uint64_t most_nand_units = std::uint64_t{1} << 30;
constexpr std::uint32_t unbuffered_rows_in_flight = 16;

void lay_out_slc_cache(Geometry& geometry, const Config& config) {
    if (config.slc_cache.size == 0) {
        return;
    }
    // Only full superblocks are folded, so even a small cache is cut into several.
    constexpr std::uint64_t fewest_superblocks = 8;
    const auto rows = divide_rounding_up(config.slc_cache.size,
                                         std::uint64_t{geometry.row_pages} * geometry.page_bytes);
    const auto rows_that_fit =
        std::max(1U, config.nand.pages_per_block / config.nand.bits_per_cell);
    const auto superblocks =
        std::max(std::min(fewest_superblocks, rows), divide_rounding_up(rows, rows_that_fit));
    if (superblocks >= geometry.superblocks) {
        throw SettingError("storage.slc_cache.size",
                           "takes as many blocks as all the rest of the NAND; make it smaller");
    }
    geometry.slc_superblocks = superblocks;
    geometry.slc_superblock_pages = divide_rounding_up(rows, superblocks) * geometry.row_pages;
}

/// When the host has to wait, all but `2 * open - 1` superblocks are full. One of those must then
/// have a whole page's worth of stale units, or collecting would gain nothing.
void check_room_to_collect(const Geometry& geometry, const Config& config, std::uint32_t open) {
    if (geometry.superblocks <= 2 * open) {
        throw SettingError("storage.nand.blocks_per_plane",
                           "must be at least " + std::to_string(2 * open + 1) +
                               ", to leave room for garbage collection");
    }
    const std::uint64_t most_units = std::uint64_t{geometry.superblocks - 2 * open} *
                                     (geometry.superblock_units - geometry.page_units + 1);
    if (config.capacity > most_units * unit_bytes) {
        throw SettingError("storage.capacity",
                           "leaves garbage collection no room in this NAND; the largest value "
                           "that works is \"" +
                               std::to_string(most_units * (unit_bytes / 1024)) + " KiB\"");
    }
}

} // namespace

Geometry::Geometry(const Config& config)
    : dies(config.dies()), planes(config.nand.planes_per_die), row_pages(dies * planes),
      page_bytes(config.nand.page_size), page_units(page_bytes / unit_bytes),
      page_bits(std::countr_zero(page_units)), superblocks(config.nand.blocks_per_plane) {
    const auto units = std::uint64_t{row_pages} * config.nand.pages_per_block * page_units;
    if (units * superblocks > most_nand_units) {
        throw SettingError("storage.nand.blocks_per_plane",
                           "makes more NAND than the limit of 4 TiB");
    }
    superblock_pages = row_pages * config.nand.pages_per_block;
    superblock_units = units;
    slot_bits = std::bit_width(superblock_units - 1);
    lay_out_slc_cache(*this, config);

    const std::uint32_t open_superblocks = config.gc.separate_blocks ? 2 : 1;
    check_room_to_collect(*this, config, open_superblocks);
    logical_units = divide_rounding_up(config.capacity, unit_bytes);
    reserve_pages = open_superblocks * superblock_pages;

    const std::uint32_t cached_pages = divide_rounding_up(config.write_buffer.size, page_bytes);
    buffer_pages = cached_pages != 0 ? cached_pages
                                     : unbuffered_rows_in_flight * row_pages + config.queue_depth;
    // Space that is kept free cannot age, which makes collection dearer, so it has a bound.
    const auto spare_pages = main_pages() - pages_for(logical_units) - reserve_pages;
    headroom_pages = std::max(1U, std::min(cached_pages + row_pages, spare_pages / 8));
}

} // namespace handset::flash
