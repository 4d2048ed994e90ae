// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/ftl/initial_layout.hpp"

#include <algorithm>
#include <numeric>

#include "devices/flash/base/random.hpp"

namespace handset::flash {
namespace {

/// Fills the youngest superblock to `survival` of its room, the next to the square of it, and so
/// on. Returns the sum.
std::uint64_t decay_with_age(const std::vector<std::uint32_t>& room, double survival,
                             std::vector<std::uint32_t>& valid) {
    double share = 1;
    std::uint64_t sum = 0;
    for (auto index = room.size(); index-- > 0;) {
        share = share < 1e-12 ? 0 : share * survival;
        valid[index] = static_cast<std::uint32_t>(share * room[index]);
        sum += valid[index];
    }
    return sum;
}

/// Shares `total` out, by the rate of decay that leaves exactly that much.
std::vector<std::uint32_t> steady_shares(const std::vector<std::uint32_t>& room,
                                         std::uint64_t total) {
    std::vector<std::uint32_t> valid(room.size());
    double low = 0;
    double high = 1;
    for (int step = 0; step < 40; ++step) {
        const double middle = (low + high) / 2;
        (decay_with_age(room, middle, valid) <= total ? low : high) = middle;
    }
    auto missing = total - decay_with_age(room, low, valid);
    for (std::size_t index = 0; missing > 0; index = (index + 1) % room.size()) {
        if (valid[index] < room[index]) {
            ++valid[index];
            --missing;
        }
    }
    return valid;
}

} // namespace

InitialLayout::InitialLayout(const Context& context)
    : geometry_(context.geometry), steady_(context.config.steady),
      filled_units_(static_cast<std::uint32_t>(context.config.fill * geometry_.logical_units)),
      written_pages_(geometry_.pages_for(filled_units_)),
      key_(Random(context.seed, Random::Stream::layout).next()) {
    if (steady_) {
        // The very next write sets collection going.
        written_pages_ =
            geometry_.main_pages() - geometry_.reserve_pages - geometry_.headroom_pages;
        deal_groups();
    }
}

void InitialLayout::deal_groups() {
    // A group is at most a leaf of the map, and too small to make a superblock's count lumpy.
    constexpr std::uint32_t most_bits = 5;
    constexpr std::uint32_t fewest_groups = 256;
    while (group_bits_ < most_bits && geometry_.superblock_units % (2U << group_bits_) == 0 &&
           geometry_.superblock_units >> (group_bits_ + 1) >= fewest_groups) {
        ++group_bits_;
    }
    std::vector<std::uint32_t> room(geometry_.superblocks);
    for (std::uint32_t superblock = 0; superblock < room.size(); ++superblock) {
        room[superblock] = written_pages(superblock) * geometry_.page_units >> group_bits_;
    }
    room.resize(divide_rounding_up(written_pages_, geometry_.superblock_pages));
    auto shares = steady_shares(room, groups());
    shares.resize(geometry_.superblocks);
    starts_.resize(shares.size() + 1);
    std::partial_sum(shares.begin(), shares.end(), starts_.begin() + 1);
}

std::uint32_t InitialLayout::groups() const {
    return (filled_units_ + (1U << group_bits_) - 1) >> group_bits_;
}

std::uint32_t InitialLayout::written_pages(std::uint32_t superblock) const {
    const auto before = std::min(written_pages_, superblock * geometry_.superblock_pages);
    return std::min(written_pages_ - before, geometry_.superblock_pages);
}

std::uint32_t InitialLayout::valid_units(std::uint32_t superblock) const {
    if (!steady_) {
        const auto before = std::min(filled_units_, superblock * geometry_.superblock_units);
        return std::min(filled_units_ - before, geometry_.superblock_units);
    }
    const auto units = (starts_[superblock + 1] - starts_[superblock]) << group_bits_;
    const auto overhang = (groups() << group_bits_) - filled_units_;
    const bool has_last = overhang != 0 && superblock_at(position_of(filled_units_)) == superblock;
    return has_last ? units - overhang : units;
}

std::uint32_t InitialLayout::position_of(std::uint32_t unit) const {
    return Permutation(groups(), key_).forward(unit >> group_bits_);
}

std::uint32_t InitialLayout::superblock_at(std::uint32_t position) const {
    return std::ranges::upper_bound(starts_, position) - starts_.begin() - 1;
}

Permutation InitialLayout::slot_order(std::uint32_t superblock) const {
    return {written_pages(superblock) * geometry_.page_units,
            static_cast<std::uint32_t>(Random::mix(key_ + superblock))};
}

PhysicalUnit InitialLayout::place_of(LogicalUnit unit) const {
    const auto index = number(unit);
    if (!steady_ || index >= filled_units_) {
        return geometry_.address(index / geometry_.superblock_units,
                                 index % geometry_.superblock_units);
    }
    const auto position = position_of(index);
    const auto superblock = superblock_at(position);
    const auto rank =
        (position - starts_[superblock]) << group_bits_ | (index & ((1U << group_bits_) - 1));
    return geometry_.address(superblock, slot_order(superblock).forward(rank));
}

std::optional<LogicalUnit> InitialLayout::owner_of(PhysicalUnit place) const {
    const auto superblock = geometry_.superblock_of(place);
    auto index = superblock * geometry_.superblock_units + geometry_.slot_of(place);
    if (steady_) {
        const auto rank = slot_order(superblock).backward(geometry_.slot_of(place));
        const auto position = starts_[superblock] + (rank >> group_bits_);
        if (position >= starts_[superblock + 1]) {
            return std::nullopt;
        }
        index = Permutation(groups(), key_).backward(position) << group_bits_ |
                (rank & ((1U << group_bits_) - 1));
    }
    return index < filled_units_ ? std::optional(LogicalUnit{index}) : std::nullopt;
}

InitialLayout::Run InitialLayout::run_from(LogicalUnit unit) const {
    const auto index = number(unit);
    const auto span = steady_ ? 1U << group_bits_ : geometry_.superblock_units;
    return {steady_ ? superblock_at(position_of(index)) : index / span,
            std::min(span - index % span, filled_units_ - index)};
}

void InitialLayout::archive(Archive& archive) {
    archive(steady_, filled_units_, written_pages_, key_, group_bits_, starts_);
}

} // namespace handset::flash
