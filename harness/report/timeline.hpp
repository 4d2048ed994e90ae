// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include "harness/support/json_fwd.hpp"

namespace handset {

struct Run;

/// What the cores and the flash did during a run's measured steps, in virtual time.
struct Timeline {
    struct Span {
        std::string name;
        std::uint32_t value = 0; ///< the core, the die, the superblock or the depth
        std::chrono::nanoseconds start{};
        std::chrono::nanoseconds end{};
    };

    /// From the events of an experiment that asked for a timeline.
    explicit Timeline(const Run& run);

    /// Rows of equal slices of time, each with how busy it was, for the report's page to draw.
    [[nodiscard]] Json sliced(std::size_t slices) const;

    std::chrono::nanoseconds start{};
    std::chrono::nanoseconds end{};
    std::vector<Span> steps; ///< the timed launches and switches
    std::vector<Span> cores;
    std::vector<Span> dies;
    std::vector<Span> collections;
    std::vector<Span> queue_depths;
};

} // namespace handset
