// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>

#include "devices/flash/config.hpp"

namespace handset::flash {

/// The sizes that follow from the settings, and the form of a physical address.
///
/// A superblock is the block of one number in every plane of every die. Its pages are numbered
/// across the dies first, then across the planes; a row has one page in each plane. The SLC
/// cache's superblocks follow the main ones.
struct Geometry {
    /// Throws a SettingError if the NAND is too large, or too small for the capacity.
    explicit Geometry(const Config& config);

    static constexpr std::uint32_t most_page_units = 16;

    std::uint32_t dies = 0, planes = 0, row_pages = 0;
    std::uint32_t page_bytes = 0, page_units = 0, page_bits = 0;
    std::uint32_t superblocks = 0, superblock_pages = 0, superblock_units = 0, slot_bits = 0;
    std::uint32_t slc_superblocks = 0, slc_superblock_pages = 0;
    std::uint32_t logical_units = 0;
    /// Free pages that only collection may use: enough to empty any victim.
    std::uint32_t reserve_pages = 0;
    /// Free pages above the reserve that collection keeps ready, so that a burst need not wait.
    std::uint32_t headroom_pages = 0;
    /// Host pages that may await programming.
    std::uint32_t buffer_pages = 0;

    [[nodiscard]] std::uint32_t main_pages() const { return superblocks * superblock_pages; }
    [[nodiscard]] bool is_slc(std::uint32_t superblock) const { return superblock >= superblocks; }
    [[nodiscard]] std::uint32_t pages_in(std::uint32_t superblock) const {
        return is_slc(superblock) ? slc_superblock_pages : superblock_pages;
    }
    [[nodiscard]] std::uint32_t pages_for(std::uint64_t units) const {
        return static_cast<std::uint32_t>((units + page_units - 1) >> page_bits);
    }

    /// A slot is a unit's place in its superblock.
    [[nodiscard]] PhysicalUnit address(std::uint32_t superblock, std::uint32_t slot) const {
        return PhysicalUnit{superblock << slot_bits | slot};
    }
    [[nodiscard]] std::uint32_t superblock_of(PhysicalUnit unit) const {
        return number(unit) >> slot_bits;
    }
    [[nodiscard]] std::uint32_t slot_of(PhysicalUnit unit) const {
        return number(unit) & ((1U << slot_bits) - 1);
    }
    [[nodiscard]] std::uint32_t page_of(PhysicalUnit unit) const {
        return slot_of(unit) >> page_bits;
    }
    [[nodiscard]] bool same_page(PhysicalUnit left, PhysicalUnit right) const {
        return (number(left) ^ number(right)) < page_units;
    }
};

} // namespace handset::flash
