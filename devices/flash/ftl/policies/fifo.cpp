// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/ftl/victim_policy.hpp"

namespace handset::flash {

/// The superblock that was written longest ago.
std::uint32_t pick_fifo(const Candidates& candidates) {
    return candidates.cheapest([](const Superblock& superblock) { return superblock.filled_at; });
}

} // namespace handset::flash
