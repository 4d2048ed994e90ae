// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/events/ufs_addresses.hpp"

#include <set>
#include <utility>

namespace handset::traces {
namespace {

using flash::sectors_per_unit;

struct LbaEvidence {
    bool has_commands = false;
    /// A UFS block is 4 KiB, so a count of sectors divides by 8.
    bool must_be_blocks = false;
    /// Commands that begin at a sector which the block layer named, or at which another ended.
    int for_blocks = 0;
    /// Small commands, whose blocks would seldom divide by 8.
    std::set<std::uint64_t> small_and_aligned;

    explicit LbaEvidence(const std::deque<BlockEvent>& events) {
        std::set<std::uint64_t> sectors;
        const BlockEvent* previous = nullptr;
        for (const auto& event : events) {
            if (event.layer != Layer::driver) {
                sectors.insert(event.sector);
            } else if (event.step == Step::start && event.unit != BlockEvent::Unit::sector) {
                has_commands = true;
                if (event.sectors > 0) {
                    weigh(event, std::exchange(previous, &event), sectors);
                }
            }
        }
    }

    void weigh(const BlockEvent& event, const BlockEvent* previous,
               const std::set<std::uint64_t>& sectors) {
        const auto lba = event.sector;
        must_be_blocks |= event.unit == BlockEvent::Unit::ufs_block || lba % sectors_per_unit != 0;
        for_blocks += int{sectors.contains(lba * sectors_per_unit)} - int{sectors.contains(lba)};
        if (previous != nullptr) {
            const auto step = lba - previous->sector;
            for_blocks +=
                int{step * sectors_per_unit == previous->sectors} - int{step == previous->sectors};
        }
        if (event.sectors < sectors_per_unit * sectors_per_unit) {
            small_and_aligned.insert(lba);
        }
    }
};

} // namespace

std::optional<unsigned> choose_lba_bytes(const std::deque<BlockEvent>& events,
                                         ParseContext& context) {
    constexpr std::size_t beyond_chance = 6;
    const LbaEvidence evidence(events);
    if (!evidence.has_commands) {
        return std::nullopt;
    }
    context.used_lba_bytes = true;
    if (context.options().lba_bytes) {
        return context.options().lba_bytes;
    }
    if (evidence.must_be_blocks || evidence.for_blocks > 0) {
        return flash::unit_bytes;
    }
    if (evidence.for_blocks < 0 || evidence.small_and_aligned.size() >= beyond_chance) {
        return flash::sector_bytes;
    }
    context.warn("nothing shows what its LBAs count; they are taken as 4 KiB, as since Linux 5.14. "
                 "For an older kernel give --lba-size 512");
    return flash::unit_bytes;
}

} // namespace handset::traces
