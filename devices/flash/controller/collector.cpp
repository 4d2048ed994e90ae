// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/collector.hpp"

namespace handset::flash {

Collector::Collector(Context& context, NandArray& nand, TranslationLayer& translation,
                     Faults& faults)
    : context_(context), translation_(translation),
      relocation_({Client::collector, Activity::collection, Activity::collection_read,
                   Activity::collection_program, Stream::moved, &Counters::gc_bytes_moved},
                  context, nand, translation, faults),
      policy_(find_victim_policy(context.config.gc.policy)) {}

bool Collector::short_of_pages(bool idle) const {
    const Geometry& geometry = context_.geometry;
    if (!idle || writable_pages() < geometry.headroom_pages) {
        return writable_pages() < geometry.headroom_pages;
    }
    // The last of the stale pages are the dearest to win.
    const auto winnable = geometry.main_pages() - geometry.reserve_pages -
                          geometry.pages_for(translation_.valid_units());
    return writable_pages() < std::min<std::uint64_t>(winnable / 2, context_.config.gc.idle_target /
                                                                        geometry.page_bytes);
}

std::uint32_t Collector::cold_superblock(const Candidates& candidates) const {
    const auto gap = context_.config.wear.levelling_gap;
    if (gap == 0 || levelled_last_) {
        return Superblock::none;
    }
    const auto wear = [](const Superblock& superblock) { return superblock.erase_count; };
    const auto coldest = candidates.cheapest(wear);
    const auto most = wear(*std::ranges::max_element(candidates.superblocks, {}, wear));
    return coldest != Superblock::none && most - wear(candidates.superblocks[coldest]) >= gap
               ? coldest
               : Superblock::none;
}

bool Collector::pick_victim() {
    const Geometry& geometry = context_.geometry;
    const SuperblockPool& pool = translation_.pool();
    if (pool.pages_written() == declined_at_ && translation_.valid_units() == declined_with_) {
        return false;
    }
    const Candidates candidates{pool.main(), geometry.superblock_units, pool.pages_written()};
    const auto cold = cold_superblock(candidates);
    const auto victim = cold != Superblock::none ? cold : policy_(candidates);
    const bool wins_a_page =
        victim != Superblock::none &&
        geometry.pages_for(pool[victim].valid_units) < geometry.superblock_pages;
    if (cold == Superblock::none && !wins_a_page && writable_pages() != 0) {
        declined_at_ = pool.pages_written();
        declined_with_ = translation_.valid_units();
        return false;
    }
    levelled_last_ = cold != Superblock::none;
    context_.counters.wear_levellings += levelled_last_ ? 1 : 0;
    relocation_.begin(victim);
    return true;
}

bool Collector::put_down() {
    bool acted = false;
    for (; relocation_.has_page(); acted = true) {
        relocation_.program_page();
    }
    if (relocation_.finish()) {
        ++context_.counters.collections;
        return true;
    }
    return acted;
}

bool Collector::step(bool idle) {
    bool acted = relocation_.has_victim() && put_down();
    while (short_of_pages(idle) && relocation_.ready() &&
           (relocation_.has_victim() || pick_victim())) {
        relocation_.read_batch();
        put_down();
        acted = true;
    }
    return acted;
}

} // namespace handset::flash
