// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/ftl/victim_policy.hpp"

namespace handset::flash {

/// The superblock with the least to move.
std::uint32_t pick_greedy(const Candidates& candidates) {
    return candidates.cheapest([](const Superblock& superblock) { return superblock.valid_units; });
}

} // namespace handset::flash
