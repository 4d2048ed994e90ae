// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/relocation.hpp"

#include <array>

namespace handset::flash {

void Relocation::submit(Activity activity, PhysicalUnit address, std::uint32_t bytes) {
    if (reads_ + changes_ == 0) {
        busy_since_ = context_.now();
    }
    ++(is_read(activity) ? reads_ : changes_);
    nand_.submit({.activity = activity,
                  .client = purpose_.client,
                  .ticket = victim_,
                  .address = address,
                  .bytes = bytes});
}

void Relocation::read_page(std::uint32_t page) {
    const Geometry& geometry = context_.geometry;
    const PhysicalUnit first = geometry.address(victim_, page << geometry.page_bits);
    const auto before = batch_.size();
    for (std::uint32_t offset = 0; offset < geometry.page_units; ++offset) {
        const PhysicalUnit place{number(first) + offset};
        if (const auto unit = translation_.owner_of(place)) {
            batch_.push_back({*unit, place});
        }
    }
    if (batch_.size() != before) {
        submit(purpose_.read, first, (batch_.size() - before) * unit_bytes);
    }
}

void Relocation::read_batch() {
    // A row's worth, so that all planes can be programmed at once; but host reads queue behind it.
    constexpr std::uint32_t most_rows_read = 4;
    const Geometry& geometry = context_.geometry;
    const auto pages = geometry.pages_in(victim_);
    const auto wanted = geometry.row_pages * geometry.page_units - carried_.size();
    batch_end_ = translation_.pool()[victim_].valid_units == 0 ? pages : pages_read_;
    while (batch_end_ < pages && batch_.size() < wanted &&
           reads_ < most_rows_read * geometry.row_pages) {
        for (const auto end = batch_end_ + geometry.row_pages; batch_end_ < end; ++batch_end_) {
            read_page(batch_end_);
        }
    }
    if (reads_ == 0) {
        pick_up_batch();
    }
}

void Relocation::pick_up_batch() {
    for (const Copy& copy : batch_) {
        carried_.push_back(copy);
    }
    batch_.clear();
    pages_read_ = batch_end_;
}

void Relocation::on_job_done(const Job& job) {
    if (!is_read(job.activity)) {
        --changes_;
    } else if (--reads_ == 0) {
        pick_up_batch();
    }
    if (reads_ + changes_ == 0) {
        context_.record(purpose_.whole, job.ticket, busy_since_);
    }
}

void Relocation::program_page() {
    const Geometry& geometry = context_.geometry;
    std::array<Copy, Geometry::most_page_units> copies;
    std::array<LogicalUnit, Geometry::most_page_units> units{};
    std::size_t count = 0;
    for (; count < geometry.page_units && !carried_.empty(); carried_.pop_front()) {
        // The host may have written the unit anew since it was read.
        if (translation_.holds(carried_.front().place, carried_.front().unit)) {
            copies.at(count) = carried_.front();
            units.at(count++) = carried_.front().unit;
        }
    }
    if (count == 0 || (count < geometry.page_units && !all_read())) {
        for (const Copy& copy : std::span(copies).first(count)) {
            carried_.push_back(copy);
        }
        return;
    }
    submit(purpose_.program, translation_.write_page(purpose_.stream, {units.data(), count}),
           geometry.page_bytes);
    context_.counters.*purpose_.bytes_moved += count * unit_bytes;
    context_.counters.padding_bytes += geometry.page_bytes - count * unit_bytes;
}

bool Relocation::erase() {
    const Geometry& geometry = context_.geometry;
    for (std::uint32_t block = 0; block < geometry.row_pages; ++block) {
        const PhysicalUnit address = geometry.address(victim_, block << geometry.page_bits);
        submit(Activity::erase, address, 0);
        if (faults_.draw_worn_out_block()) {
            submit(Activity::erase, address, 0);
        }
    }
    // Each die erases before it programs, so the superblock may be handed out already.
    translation_.erase(victim_);
    victim_ = Superblock::none;
    pages_read_ = 0;
    return true;
}

} // namespace handset::flash
