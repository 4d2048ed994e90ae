// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/ftl/translation_layer.hpp"

#include <algorithm>
#include <stdexcept>

namespace handset::flash {

TranslationLayer::TranslationLayer(const Context& context)
    : geometry_(context.geometry), layout_(context), pool_(context, layout_),
      map_(geometry_.logical_units), valid_units_(layout_.filled_units()) {}

std::optional<LogicalUnit> TranslationLayer::owner_of(PhysicalUnit place) const {
    const Superblock& superblock = pool_[geometry_.superblock_of(place)];
    if (superblock.valid_units == 0) {
        return std::nullopt;
    }
    const auto slot = geometry_.slot_of(place);
    if (slot >= superblock.initial_slots) {
        const LogicalUnit owner = superblock.owners[slot - superblock.initial_slots];
        return owner == Superblock::no_owner ? std::nullopt : std::optional(owner);
    }
    const auto owner = layout_.owner_of(place);
    return owner && map_.get(number(*owner)) == SparseMap::untouched ? owner : std::nullopt;
}

bool TranslationLayer::holds(PhysicalUnit place, LogicalUnit unit) const {
    const auto entry = map_.get(number(unit));
    return entry == SparseMap::untouched || entry == number(place) + first_place;
}

void TranslationLayer::invalidate(std::uint32_t first, std::uint32_t end, SparseMap::Entry entry) {
    if (entry >= first_place) {
        const PhysicalUnit place{entry - first_place};
        Superblock& superblock = pool_[geometry_.superblock_of(place)];
        superblock.owners[geometry_.slot_of(place) - superblock.initial_slots] =
            Superblock::no_owner;
        --valid_units_;
        // On a device with room, a stale superblock waits long for its erasure.
        if (--superblock.valid_units == 0 && superblock.full) {
            superblock.owners = std::vector<LogicalUnit>();
        }
    } else if (entry == SparseMap::untouched) {
        for (auto unit = first; unit < std::min(end, layout_.filled_units());) {
            const auto run = layout_.run_from(LogicalUnit{unit});
            const auto units = std::min(run.units, end - unit);
            pool_[run.superblock].valid_units -= units;
            valid_units_ -= units;
            unit += units;
        }
    }
}

PhysicalUnit TranslationLayer::write_page(Stream stream, std::span<const LogicalUnit> units) {
    const PhysicalUnit page = pool_.take_page(stream);
    Superblock& superblock = pool_[geometry_.superblock_of(page)];
    superblock.valid_units += units.size();
    valid_units_ += units.size();
    auto entry = number(page) + first_place;
    for (const LogicalUnit unit : units) {
        invalidate(number(unit), number(unit) + 1, map_.exchange(number(unit), entry++));
        superblock.owners.push_back(unit);
    }
    for (auto padding = units.size(); padding < geometry_.page_units; ++padding) {
        superblock.owners.push_back(Superblock::no_owner);
    }
    return page;
}

void TranslationLayer::discard(LogicalUnit first, LogicalUnit end) {
    for (auto unit = number(first); unit < number(end);) {
        const auto run_end = std::min(unit + map_.run_length(unit), number(end));
        invalidate(unit, run_end, map_.get(unit));
        unit = run_end;
    }
    map_.discard(number(first), number(end));
}

void TranslationLayer::erase(std::uint32_t superblock) {
    if (pool_[superblock].valid_units != 0) {
        throw std::logic_error("the flash model would erase valid data");
    }
    pool_.release(superblock);
}

void TranslationLayer::archive(Archive& archive) {
    archive(layout_, pool_, map_, valid_units_);
}

} // namespace handset::flash
