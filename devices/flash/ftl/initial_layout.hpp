// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "devices/flash/base/context.hpp"
#include "devices/flash/ftl/permutation.hpp"

namespace handset::flash {

/// Where the data lies at the start, as a formula: no history is simulated and no table is built.
/// Superblocks are used from 0 on, the oldest first.
///
/// Fresh data lies in order. In the steady state, the valid share of a superblock falls
/// geometrically with its age, as it does under uniform random overwriting. Groups of neighbouring
/// units are dealt to the superblocks at random, and each unit takes a random slot there. So
/// neighbours share no page, yet collecting a superblock touches only a few leaves of the map.
class InitialLayout {
public:
    explicit InitialLayout(const Context& context);

    [[nodiscard]] std::uint32_t filled_units() const { return filled_units_; }
    [[nodiscard]] std::uint32_t written_pages(std::uint32_t superblock) const;
    [[nodiscard]] std::uint32_t valid_units(std::uint32_t superblock) const;

    /// A unit that is not filled gets the place that it would have on a fresh, full device.
    [[nodiscard]] PhysicalUnit place_of(LogicalUnit unit) const;
    /// The slot must be among the written pages.
    [[nodiscard]] std::optional<LogicalUnit> owner_of(PhysicalUnit place) const;

    struct Run {
        std::uint32_t superblock = 0, units = 0;
    };
    /// The filled units from this one on that lie in its superblock, or some of them.
    [[nodiscard]] Run run_from(LogicalUnit unit) const;

    void archive(Archive& archive);

private:
    void deal_groups();
    [[nodiscard]] std::uint32_t groups() const;
    [[nodiscard]] std::uint32_t position_of(std::uint32_t unit) const;
    [[nodiscard]] std::uint32_t superblock_at(std::uint32_t position) const;
    [[nodiscard]] Permutation slot_order(std::uint32_t superblock) const;

    const Geometry& geometry_;
    bool steady_;
    std::uint32_t filled_units_, written_pages_, key_;
    std::uint32_t group_bits_ = 0;
    /// The shuffled groups stand in a line; each superblock holds those from its start to the next.
    std::vector<std::uint32_t> starts_;
};

} // namespace handset::flash
