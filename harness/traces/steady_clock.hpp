// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "harness/traces/record.hpp"

namespace handset::traces {

/// Closes the gap where a traced machine set its clock. Requests that were in flight at that moment
/// carry times from before and after it, so each setting of the clock is remembered.
class SteadyClock {
public:
    /// A longer step, either way, is no pause.
    static constexpr std::chrono::days longest_pause{30};

    /// The time since the first one that was given.
    Time convert(Time stamp);
    /// The step that the last call closed, or zero.
    [[nodiscard]] std::chrono::days closed_step() const { return closed_step_; }

private:
    struct Epoch {
        Time latest_stamp;
        Time latest_time;
    };

    std::vector<Epoch> epochs_;
    Time latest_{};
    std::chrono::days closed_step_{};
};

} // namespace handset::traces
