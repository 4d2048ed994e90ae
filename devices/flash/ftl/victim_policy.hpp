// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "devices/flash/ftl/superblock.hpp"

namespace handset::flash {

/// What a collection policy chooses from.
struct Candidates {
    std::span<const Superblock> superblocks;
    std::uint32_t superblock_units = 0;
    /// The present, on the clock of Superblock::filled_at.
    std::uint64_t pages_written = 0;

    /// The first full superblock with the lowest cost, or Superblock::none. Costs are worked out
    /// anew for each choice, so none is ever out of date.
    template <typename Cost>
    [[nodiscard]] std::uint32_t cheapest(Cost cost) const {
        std::uint32_t best = Superblock::none;
        decltype(cost(superblocks[0])) lowest{};
        for (std::uint32_t index = 0; index < superblocks.size(); ++index) {
            if (superblocks[index].full) {
                const auto price = cost(superblocks[index]);
                if (best == Superblock::none || price < lowest) {
                    best = index;
                    lowest = price;
                }
            }
        }
        return best;
    }
};

/// The policy `a-b` is the function `pick_a_b` in policies/a_b.cpp, and a word in meson.build.
using VictimPolicy = std::uint32_t(const Candidates& candidates);

/// Throws a SettingError if there is none of that name.
VictimPolicy* find_victim_policy(std::string_view name);

} // namespace handset::flash
