// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "devices/flash/controller/command.hpp"

namespace handset::flash {

/// Draws the faults that the profile asks for, and remembers the damage that lasts.
class Faults {
public:
    enum class Read : std::uint8_t { clean, retried, lost };

    explicit Faults(Context& context)
        : context_(context), random_(context.seed, Random::Stream::faults) {}

    bool draw_timeout(const Command& command);
    /// What happens to the command if it has to read the NAND.
    Read draw_read(const Command& command);
    /// Whether a block fails its erasure, and one of the reserve takes its place.
    bool draw_worn_out_block();

    void make_unreadable(LogicalUnit unit);
    [[nodiscard]] std::optional<LogicalUnit> first_unreadable(const Command& command) const;
    /// Writing or discarding a unit ends its trouble.
    void heal(LogicalUnit first, LogicalUnit end);

    [[nodiscard]] bool read_only() const {
        return worn_out_blocks_ > context_.config.wear.reserved_blocks;
    }
    [[nodiscard]] double reserve_used() const;

    void continue_from(const Faults& before) { random_ = before.random_; }
    void archive_media(Archive& archive) { archive(unreadable_, worn_out_blocks_); }
    void archive(Archive& archive) { archive(random_); }

private:
    [[nodiscard]] bool exposed(const Command& command) const;

    Context& context_;
    Random random_;
    /// Sorted.
    std::vector<LogicalUnit> unreadable_;
    std::uint64_t worn_out_blocks_ = 0;
};

} // namespace handset::flash
