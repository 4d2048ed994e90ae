// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/ftl/wear.hpp"

#include <algorithm>

namespace handset::flash {
namespace {

double mean_erase_count_of(std::span<const Superblock> superblocks) {
    std::uint64_t sum = 0;
    for (const Superblock& superblock : superblocks) {
        sum += superblock.erase_count;
    }
    return static_cast<double>(sum) / static_cast<double>(superblocks.size());
}

} // namespace

Health wear_of(const SuperblockPool& pool, const Context& context) {
    const Geometry& geometry = context.geometry;
    const Counters& counters = context.counters;
    const double endurance = context.config.wear.endurance;
    const auto [least, most] =
        std::ranges::minmax_element(pool.main(), {}, &Superblock::erase_count);

    Health health;
    health.least_erase_count = least->erase_count;
    health.most_erase_count = most->erase_count;
    health.mean_erase_count = mean_erase_count_of(pool.main());
    if (endurance != 0) {
        health.life_used = health.mean_erase_count / endurance;
        health.life_spent =
            static_cast<double>(counters.nand_bytes_written - counters.slc_bytes_written) /
            (endurance * geometry.main_pages() * geometry.page_bytes);
    }
    if (geometry.slc_superblocks != 0) {
        // SLC outlasts the rating, so this is an upper bound.
        health.booster_life_used = endurance == 0 ? 0 : mean_erase_count_of(pool.slc()) / endurance;
        health.booster_free = static_cast<double>(pool.free_slc_pages()) /
                              (geometry.slc_superblocks * geometry.slc_superblock_pages);
    }
    return health;
}

} // namespace handset::flash
