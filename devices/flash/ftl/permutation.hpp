// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <bit>
#include <cstdint>

namespace handset::flash {

/// Shuffles the numbers below `size`, both ways, with no table. It scrambles within the next power
/// of two, again and again until the result is in range.
class Permutation {
public:
    Permutation(std::uint32_t size, std::uint32_t key)
        : size_(size), key_(key), mask_(std::bit_ceil(size) - 1),
          shift_(std::bit_width(mask_) / 2 + 1) {}

    [[nodiscard]] std::uint32_t forward(std::uint32_t value) const {
        do {
            value = fold(fold(fold((value + key_) * odd) * odd) * odd);
        } while (value >= size_);
        return value;
    }

    [[nodiscard]] std::uint32_t backward(std::uint32_t value) const {
        do {
            value = (fold(fold(fold(value) * inverse) * inverse) * inverse - key_) & mask_;
        } while (value >= size_);
        return value;
    }

private:
    static constexpr std::uint32_t odd = 0x9e3779b1;
    static constexpr std::uint32_t inverse = 0x0e8b2f51;
    static_assert(odd * inverse == 1);

    /// Its own inverse, as the shift is more than half of the width.
    [[nodiscard]] std::uint32_t fold(std::uint32_t value) const {
        value &= mask_;
        return value ^ (value >> shift_);
    }

    std::uint32_t size_, key_, mask_, shift_;
};

} // namespace handset::flash
