// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/replay/distribution.hpp"

#include <algorithm>
#include <bit>

namespace handset::replay {
namespace {

constexpr unsigned bucket_bits = 10;
constexpr std::uint64_t buckets_in_octave = std::uint64_t{1} << bucket_bits;

} // namespace

void Distribution::add(flash::Time time) {
    const auto nanoseconds = static_cast<std::uint64_t>(time.count());
    sum_ns_ += static_cast<double>(nanoseconds);
    if (++count_ <= exact_samples) {
        samples_ns_.push_back(nanoseconds);
        return;
    }
    if (!samples_ns_.empty()) {
        for (const auto sample : samples_ns_) {
            add_to_bucket(sample);
        }
        samples_ns_ = std::vector<std::uint64_t>();
    }
    add_to_bucket(nanoseconds);
}

void Distribution::add_to_bucket(std::uint64_t nanoseconds) {
    // Octave 0 holds every time below `buckets_in_octave`, a nanosecond to a bucket.
    const auto octave = static_cast<std::size_t>(std::bit_width(nanoseconds >> bucket_bits));
    if (octave >= octaves_.size()) {
        octaves_.resize(octave + 1);
    }
    octaves_[octave].resize(buckets_in_octave);
    const auto step = nanoseconds >> (octave == 0 ? 0 : octave - 1);
    auto& bucket = octaves_[octave][step % buckets_in_octave];
    ++bucket.count;
    bucket.largest_ns = std::max(bucket.largest_ns, nanoseconds);
}

std::uint64_t Distribution::percentile_ns(std::uint64_t percent) const {
    auto rank = flash::divide_rounding_up(count_ * percent, 100);
    if (!samples_ns_.empty()) {
        auto samples = samples_ns_;
        const auto place = samples.begin() + static_cast<std::ptrdiff_t>(rank - 1);
        std::nth_element(samples.begin(), place, samples.end());
        return *place;
    }
    for (const auto& octave : octaves_) {
        for (const auto& bucket : octave) {
            if (bucket.count >= rank) {
                return bucket.largest_ns;
            }
            rank -= bucket.count;
        }
    }
    return 0;
}

Stats Distribution::microseconds() const {
    if (count_ == 0) {
        return {};
    }
    const auto percentile = [this](std::uint64_t percent) {
        return static_cast<double>(percentile_ns(percent)) / 1e3;
    };
    return {count_, sum_ns_ / static_cast<double>(count_) / 1e3, percentile(50), percentile(99),
            percentile(100)};
}

} // namespace handset::replay
