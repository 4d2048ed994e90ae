// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <optional>

#include "devices/memory/counters.hpp"
#include "devices/profiles/profile.hpp"
#include "harness/page-cache/simulator.hpp"

namespace handset::cache {

using memory::Seconds;

struct Energy {
    double dynamic_joules = 0;
    double idle_joules = 0;

    [[nodiscard]] double joules() const { return dynamic_joules + idle_joules; }
};

/// Turns counts into time and energy as the paper's section 4 does: from the cost of each access,
/// with nothing side by side. A page is 64 lines, one after another.
class Costs {
public:
    /// Throws an InputError if the profile has no PCM.
    explicit Costs(const Profile& profile);

    [[nodiscard]] Seconds memory_time(const Tally& tally) const;
    /// With a read from flash for each read that missed. Write-back is not waited for.
    [[nodiscard]] Seconds time(const Tally& tally) const;
    /// Of the cache's own memory. It idles for `duration`, or for the requests' time if longer.
    [[nodiscard]] Energy energy(const Outcome& outcome, Seconds duration) const;

private:
    memory::RegionConfig dram_;
    memory::RegionConfig pcm_;
    Seconds storage_read_;
};

} // namespace handset::cache
