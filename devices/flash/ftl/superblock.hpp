// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <vector>

#include "devices/flash/base/archive.hpp"

namespace handset::flash {

/// The unit of allocation and of collection.
struct Superblock {
    static constexpr std::uint32_t none = UINT32_MAX;
    static constexpr LogicalUnit no_owner{UINT32_MAX};

    /// Written to its end, and so a candidate for collection.
    bool full = false;
    std::uint32_t valid_units = 0;
    std::uint32_t erase_count = 0;
    std::uint32_t written_pages = 0;
    /// How many pages the device had written when this one became full.
    std::uint64_t filled_at = 0;

    /// The initial layout describes this many slots; `owners` describes those after them.
    std::uint32_t initial_slots = 0;
    std::vector<LogicalUnit> owners;

    void archive(Archive& archive) {
        archive(full, valid_units, erase_count, written_pages, filled_at, initial_slots, owners);
    }
};

} // namespace handset::flash
