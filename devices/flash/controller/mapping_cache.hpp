// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <span>
#include <vector>

#include "devices/flash/base/lru_set.hpp"
#include "devices/flash/controller/command.hpp"
#include "devices/flash/nand/nand_array.hpp"

namespace handset::flash {

/// The cost of a mapping table that lives in the NAND. Reads wait for their segments to be loaded;
/// writes wait for a changed segment to be written back when too many are. The table's own blocks
/// lie beside the geometry, and collection's changes to it are free.
class MappingCache {
public:
    MappingCache(Context& context, NandArray& nand);

    /// Each adds to the command's pending jobs what it has to wait for.
    void load_for(Command& read, Slot slot);
    void open_for(Command& write, Slot slot);
    /// Returns the commands that waited for the segment.
    std::span<const Slot> on_loaded(std::uint32_t segment);

    void archive(Archive& archive) { archive(cached_, dirty_, waiters_); }

private:
    struct Waiter {
        std::uint32_t segment = 0;
        Slot slot = 0;

        void archive(Archive& archive) { archive(segment, slot); }
    };

    [[nodiscard]] Job read_of(std::uint32_t segment, const Command& command) const;
    void write_back(std::uint32_t segment, Command& write, Slot slot);

    Context& context_;
    NandArray& nand_;
    std::uint32_t segment_units_;
    LruSet cached_, dirty_;
    std::vector<Waiter> waiters_;
    std::vector<Slot> woken_;
};

} // namespace handset::flash
