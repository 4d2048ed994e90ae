// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>

/// SplitMix64 (Steele, Lea and Flood, 2014), the source of every seeded choice. The standard
/// library's distributions differ from one implementation to the next.
namespace handset::split_mix {

/// What the state gains at each draw.
inline constexpr std::uint64_t step = 0x9e3779b97f4a7c15;

/// Turns a state into a draw.
constexpr std::uint64_t mix(std::uint64_t value) {
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
    value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
    return value ^ (value >> 31);
}

} // namespace handset::split_mix
