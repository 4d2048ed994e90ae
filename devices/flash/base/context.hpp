// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <vector>

#include "devices/flash/base/event_queue.hpp"
#include "devices/flash/base/geometry.hpp"
#include "devices/flash/counters.hpp"
#include "devices/flash/timeline.hpp"

namespace handset::flash {

/// What all the parts of one device share.
struct Context {
    Context(const Config& settings, std::uint64_t random_seed)
        : config(settings), geometry(settings), seed(random_seed) {}

    const Config config;
    const Geometry geometry;
    const std::uint64_t seed;
    EventQueue events;
    Counters counters;
    /// A bit for each Feature that the host has turned off.
    std::uint32_t disabled_features = 0;
    bool recording = false;
    std::vector<Span> timeline;

    [[nodiscard]] Time now() const { return events.now(); }

    [[nodiscard]] bool enabled(Feature feature) const {
        return (disabled_features >> static_cast<unsigned>(feature) & 1) == 0;
    }

    /// Notes an activity that ends now.
    void record(Activity activity, std::uint32_t value, Time start) {
        if (recording && start < now()) {
            timeline.push_back({activity, value, start, now()});
        }
    }
};

} // namespace handset::flash
