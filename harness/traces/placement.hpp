// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/traces/format.hpp"

namespace handset::traces {

/// Puts a trace's addresses on the modelled device.
class Placement {
public:
    /// `capacity` is in sectors.
    Placement(ParseContext& context, std::uint64_t capacity)
        : context_(context), capacity_(capacity) {}

    /// Fails on a request that is empty, or past the end and not to be folded.
    void place(Record& record);
    /// Warns if the volumes did not all have room.
    void finish();

private:
    [[nodiscard]] std::uint64_t start_of(std::uint32_t volume) const;

    ParseContext& context_;
    std::uint64_t capacity_;
    std::uint64_t largest_volume_sectors_ = 0;
    std::uint32_t last_volume_ = 0;
};

} // namespace handset::traces
