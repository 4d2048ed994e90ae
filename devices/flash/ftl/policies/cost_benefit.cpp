// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/ftl/victim_policy.hpp"

namespace handset::flash {

/// The highest age * (1 - u) / (1 + u), where u is the valid share (Rosenblum and Ousterhout,
/// 1992). Young superblocks are left to go stale by themselves.
std::uint32_t pick_cost_benefit(const Candidates& candidates) {
    return candidates.cheapest([&](const Superblock& superblock) {
        const auto age = static_cast<double>(candidates.pages_written - superblock.filled_at + 1);
        return -age * (candidates.superblock_units - superblock.valid_units) /
               (candidates.superblock_units + superblock.valid_units);
    });
}

} // namespace handset::flash
