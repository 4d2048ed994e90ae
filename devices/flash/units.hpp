// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>

namespace handset::flash {

/// A duration, or a moment counted from power-on.
using Time = std::chrono::nanoseconds;
inline constexpr Time never = Time::max();

/// The host's address.
enum class Sector : std::uint64_t {};
/// The address of 4 KiB as the host sees it: what the translation layer maps.
enum class LogicalUnit : std::uint32_t {};
/// The place of 4 KiB in the NAND.
enum class PhysicalUnit : std::uint32_t {};

inline constexpr std::uint32_t sector_bytes = 512;
inline constexpr std::uint32_t unit_bytes = 4096;
inline constexpr std::uint32_t sectors_per_unit = unit_bytes / sector_bytes;

constexpr std::uint64_t number(Sector sector) {
    return static_cast<std::uint64_t>(sector);
}
constexpr std::uint32_t number(LogicalUnit unit) {
    return static_cast<std::uint32_t>(unit);
}
constexpr std::uint32_t number(PhysicalUnit unit) {
    return static_cast<std::uint32_t>(unit);
}

constexpr std::uint64_t divide_rounding_up(std::uint64_t dividend, std::uint64_t divisor) {
    return (dividend + divisor - 1) / divisor;
}

/// The speed of a bus. It is infinite unless one is given.
class Rate {
public:
    Rate() = default;
    explicit Rate(double bytes_per_second) : nanoseconds_per_byte_(1e9 / bytes_per_second) {}

    [[nodiscard]] Time time_for(std::uint64_t bytes) const {
        const double doubled = 2 * static_cast<double>(bytes) * nanoseconds_per_byte_;
        return Time((static_cast<Time::rep>(doubled) + 1) / 2);
    }

private:
    double nanoseconds_per_byte_ = 0;
};

} // namespace handset::flash
