// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <vector>

#include "devices/flash/units.hpp"
#include "harness/support/statistics.hpp"

namespace handset::replay {

/// Any number of times in bounded memory. Count, mean and maximum are exact. So are percentiles up
/// to `exact_samples`; beyond that each is a sample that is at most 0.1% too high.
class Distribution {
public:
    static constexpr std::size_t exact_samples = 16384;

    void add(flash::Time time);
    [[nodiscard]] std::uint64_t count() const { return count_; }
    [[nodiscard]] Stats microseconds() const;

private:
    struct Bucket {
        std::uint64_t count = 0;
        std::uint64_t largest_ns = 0;
    };

    void add_to_bucket(std::uint64_t nanoseconds);
    [[nodiscard]] std::uint64_t percentile_ns(std::uint64_t percent) const;

    std::vector<std::uint64_t> samples_ns_;
    std::vector<std::vector<Bucket>> octaves_;
    std::uint64_t count_ = 0;
    double sum_ns_ = 0;
};

} // namespace handset::replay
