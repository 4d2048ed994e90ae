// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "devices/flash/controller/relocation.hpp"
#include "devices/flash/ftl/victim_policy.hpp"

namespace handset::flash {

/// Garbage collection and wear levelling, paced so that the host gets each page as it is won.
///
/// Free pages and pages won from the victim together never fall below the reserve. So the free
/// pages always suffice for what is left in the victim, and collection cannot run out of blocks.
class Collector {
public:
    Collector(Context& context, NandArray& nand, TranslationLayer& translation, Faults& faults);

    /// Pages that anything but collection may take.
    [[nodiscard]] std::uint32_t writable_pages() const {
        return translation_.pool().free_pages() + relocation_.pages_won() -
               context_.geometry.reserve_pages;
    }

    /// Does what is due, and says whether that was anything.
    bool step(bool idle);
    Relocation& relocation() { return relocation_; }

    void archive(Archive& archive) {
        archive(relocation_, levelled_last_, declined_at_, declined_with_);
    }

private:
    [[nodiscard]] bool short_of_pages(bool idle) const;
    [[nodiscard]] std::uint32_t cold_superblock(const Candidates& candidates) const;
    bool pick_victim();
    bool put_down();

    Context& context_;
    const TranslationLayer& translation_;
    Relocation relocation_;
    VictimPolicy* policy_;
    bool levelled_last_ = false;
    /// The pages written and the valid units when there was last no victim worth the work.
    std::uint64_t declined_at_ = UINT64_MAX, declined_with_ = 0;
};

} // namespace handset::flash
