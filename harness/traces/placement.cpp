// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/placement.hpp"

#include <algorithm>
#include <bit>

#include <fmt/core.h>

namespace handset::traces {

/// A stream does not say how many volumes are to come, so each halves one of the widest gaps: they
/// start at 0, 1/2, 1/4, 3/4, 1/8 of the device, and so on.
std::uint64_t Placement::start_of(std::uint32_t volume) const {
    std::uint64_t start = 0;
    for (auto gap = capacity_ / 2; volume != 0; volume /= 2, gap /= 2) {
        start += volume % 2 * gap;
    }
    return start - start % flash::sectors_per_unit;
}

void Placement::place(Record& record) {
    if (record.operation == Operation::flush) {
        return;
    }
    if (record.sectors == 0) {
        context_.fail_at(record.line, "the request has a length of 0 sectors");
    }
    auto sector = number(record.sector);
    if (sector >= capacity_ || record.sectors > capacity_ - sector) {
        const bool foldable = record.sectors <= capacity_ || record.operation == Operation::discard;
        if (!context_.options().fold || !foldable) {
            context_.fail_at(
                record.line,
                fmt::format("sector {} + {} is past the end of the device, whose capacity is {} "
                            "sectors ({} bytes){}",
                            sector, record.sectors, capacity_, capacity_ * flash::sector_bytes,
                            foldable ? "; --fold takes addresses modulo the capacity" : ""));
        }
        ++context_.reading.folded;
        record.sectors = std::min(record.sectors, capacity_);
        sector = std::min(sector % capacity_, capacity_ - record.sectors);
    }
    largest_volume_sectors_ = std::max(largest_volume_sectors_, sector + record.sectors);
    if (record.volume != 0) {
        last_volume_ = std::max(last_volume_, record.volume);
        sector =
            std::min((start_of(record.volume) + sector) % capacity_, capacity_ - record.sectors);
    }
    record.sector = flash::Sector{sector};
}

void Placement::finish() {
    const auto room = capacity_ / std::bit_ceil(std::uint64_t{last_volume_} + 1);
    if (largest_volume_sectors_ > room) {
        context_.warn(fmt::format("its {} files or volumes may overlap: each has {} sectors of the "
                                  "device, and one reaches sector {}",
                                  last_volume_ + 1, room, largest_volume_sectors_));
    }
}

} // namespace handset::traces
