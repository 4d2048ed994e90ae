// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <bit>
#include <cstdint>

#include "base/split_mix.hpp"
#include "devices/flash/base/archive.hpp"

namespace handset::flash {

inline Time scaled(Time time, double factor) {
    return Time(static_cast<Time::rep>(static_cast<double>(time.count()) * factor));
}

/// It takes no logarithm, whose last bit may differ from one host to the next.
class Random {
public:
    /// Each use has its own stream, so that turning one on does not move the others.
    enum class Stream : std::uint8_t { layout, nand, firmware, faults, tearing };

    Random(std::uint64_t seed, Stream stream)
        : state_(mix(mix(seed) + static_cast<std::uint64_t>(stream))) {}

    static constexpr std::uint64_t mix(std::uint64_t value) { return split_mix::mix(value); }

    std::uint64_t next() { return mix(state_ += split_mix::step); }
    std::uint32_t below(std::uint32_t bound) { return ((next() >> 32) * bound) >> 32; }
    bool chance(double probability) { return probability > 0 && fraction() < probability; }

    /// Replaces a share of the time by a random one with the same mean and an exponential tail.
    Time jitter(Time time, double share) {
        if (share == 0) {
            return time;
        }
        // The halvings are geometric with a mean of 1, and the fraction fills in between them.
        const int halvings = std::countl_zero(next());
        const double exponential = (halvings + fraction()) / 1.5;
        return scaled(time, 1 - share + share * exponential);
    }

    void archive(Archive& archive) { archive(state_); }

private:
    double fraction() { return static_cast<double>(next() >> 11) * 0x1p-53; }

    std::uint64_t state_;
};

} // namespace handset::flash
