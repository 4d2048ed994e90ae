// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "devices/flash/ftl/sparse_map.hpp"
#include "devices/flash/ftl/superblock_pool.hpp"

namespace handset::flash {

/// Maps each 4 KiB unit to its place in the NAND, and back. It knows nothing of time.
class TranslationLayer {
public:
    explicit TranslationLayer(const Context& context);

    struct Location {
        enum Kind : std::uint8_t {
            discarded,
            stored,
            /// Never filled or written: it reads like old data, but takes no space.
            assumed,
        };
        Kind kind = discarded;
        PhysicalUnit place{};
    };

    [[nodiscard]] Location locate(LogicalUnit unit) const {
        const auto entry = map_.get(number(unit));
        if (entry == SparseMap::untouched) {
            return {number(unit) < layout_.filled_units() ? Location::stored : Location::assumed,
                    layout_.place_of(unit)};
        }
        return entry == SparseMap::discarded
                   ? Location{}
                   : Location{Location::stored, PhysicalUnit{entry - first_place}};
    }

    /// The unit whose present copy lies in a written slot.
    [[nodiscard]] std::optional<LogicalUnit> owner_of(PhysicalUnit place) const;

    /// Whether a copy that was the unit's present one still is.
    [[nodiscard]] bool holds(PhysicalUnit place, LogicalUnit unit) const;

    /// Puts at most a page of distinct units in the stream's next page, and returns it.
    PhysicalUnit write_page(Stream stream, std::span<const LogicalUnit> units);
    void discard(LogicalUnit first, LogicalUnit end);
    /// The superblock must hold nothing valid.
    void erase(std::uint32_t superblock);

    [[nodiscard]] const SuperblockPool& pool() const { return pool_; }
    [[nodiscard]] std::uint32_t valid_units() const { return valid_units_; }

    void archive(Archive& archive);

private:
    static constexpr SparseMap::Entry first_place = SparseMap::discarded + 1;

    /// Makes stale the copies of units that all had this entry.
    void invalidate(std::uint32_t first, std::uint32_t end, SparseMap::Entry entry);

    const Geometry& geometry_;
    InitialLayout layout_;
    SuperblockPool pool_;
    SparseMap map_;
    std::uint32_t valid_units_;
};

} // namespace handset::flash
