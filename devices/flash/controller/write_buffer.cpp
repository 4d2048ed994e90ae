// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/write_buffer.hpp"

#include <array>

namespace handset::flash {

void WriteBuffer::add(LogicalUnit unit, std::uint64_t serial, bool for_slc) {
    open_for_slc_ = for_slc;
    if (!holds(unit)) {
        open_.push_back({unit, serial});
    }
}

void WriteBuffer::drop(LogicalUnit first, LogicalUnit end) {
    std::erase_if(open_,
                  [&](const Entry& entry) { return entry.unit >= first && entry.unit < end; });
}

bool WriteBuffer::has_unprogrammed(PhysicalUnit place) const {
    return std::ranges::any_of(pages_, [&](const Page& page) {
        return !page.programmed && context_.geometry.same_page(page.place, place);
    });
}

void WriteBuffer::count_unprogrammed(PhysicalUnit place, int change) {
    unprogrammed_ += change;
    unprogrammed_by_place_[bucket_of(place)] += change;
}

bool WriteBuffer::seal(Slot waiter, std::uint64_t serial) {
    const Geometry& geometry = context_.geometry;
    const bool to_slc = open_for_slc_ && translation_.pool().free_slc_pages() != 0;
    if (!to_slc && collector_.writable_pages() == 0) {
        return false;
    }
    std::array<LogicalUnit, Geometry::most_page_units> units{};
    std::uint32_t count = 0;
    for (const Entry& entry : open_) {
        units.at(count++) = entry.unit;
        entries_.push_back(entry);
    }
    open_.clear();
    const PhysicalUnit place =
        translation_.write_page(to_slc ? Stream::slc : Stream::host, {units.data(), count});
    nand_.submit({.activity = Activity::program,
                  .client = Client::write_buffer,
                  .ticket = static_cast<std::uint32_t>(pages_sealed()),
                  .address = place,
                  .bytes = geometry.page_bytes,
                  .serial = serial});
    pages_.push_back({place, count, waiter});
    count_unprogrammed(place, 1);
    context_.counters.padding_bytes += geometry.page_bytes - count * unit_bytes;
    context_.counters.slc_bytes_written += to_slc ? geometry.page_bytes : 0;
    return true;
}

Slot WriteBuffer::on_programmed(const Job& job) {
    Page& page = pages_[index_of(job)];
    const Slot waiter = page.waiter;
    page.programmed = true;
    count_unprogrammed(page.place, -1);
    for (; !pages_.empty() && pages_.front().programmed; pages_.pop_front()) {
        entries_.pop_front(pages_.front().units);
        ++pages_retired_;
    }
    return waiter;
}

std::uint64_t WriteBuffer::oldest_serial() const {
    if (!entries_.empty()) {
        return entries_.front().serial;
    }
    return open_.empty() ? UINT64_MAX : open_.front().serial;
}

VolatileUnits WriteBuffer::lost_in_power_cut(Random& random) const {
    std::vector<std::uint32_t> survivors;
    survivors.reserve(pages_.size());
    for (const Page& page : pages_) {
        survivors.push_back(page.programmed ? page.units : 0);
    }
    for (const Job& job : nand_.programs_in_flight()) {
        if (job.client == Client::write_buffer) {
            survivors[index_of(job)] = random.below(pages_[index_of(job)].units);
        }
    }
    // A later copy that survives has all that the earlier ones had.
    VolatileUnits lost;
    auto entry = entries_.begin();
    for (std::size_t page = 0; page < pages_.size(); ++page) {
        for (std::uint32_t index = 0; index < pages_[page].units; ++index, ++entry) {
            if (index < survivors[page]) {
                lost.erase(entry->unit);
            } else {
                lost.try_emplace(entry->unit, entry->serial);
            }
        }
    }
    for (const auto& [unit, serial] : open_) {
        lost.try_emplace(unit, serial);
    }
    return lost;
}

void WriteBuffer::archive(Archive& archive) {
    archive(open_, open_for_slc_, pages_, entries_, pages_retired_);
    for (std::size_t page = 0; archive.loading() && page < pages_.size(); ++page) {
        if (!pages_[page].programmed) {
            count_unprogrammed(pages_[page].place, 1);
        }
    }
}

} // namespace handset::flash
