// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/mapping_cache.hpp"

namespace handset::flash {

MappingCache::MappingCache(Context& context, NandArray& nand)
    : context_(context), nand_(nand),
      segment_units_(context.config.mapping.segment / sizeof(PhysicalUnit)),
      cached_(divide_rounding_up(context.geometry.logical_units, segment_units_),
              divide_rounding_up(context.config.mapping.cache, context.config.mapping.segment)),
      dirty_(divide_rounding_up(context.geometry.logical_units, segment_units_),
             context.config.mapping.dirty_segments) {}

Job MappingCache::read_of(std::uint32_t segment, const Command& command) const {
    const Geometry& geometry = context_.geometry;
    const std::uint32_t page = Random::mix(segment) % geometry.superblock_pages;
    return {.activity = Activity::mapping_read,
            .client = Client::mapping_cache,
            .ticket = segment,
            .address = geometry.address(0, page << geometry.page_bits),
            .bytes = static_cast<std::uint32_t>(context_.config.mapping.segment),
            .serial = command.serial};
}

void MappingCache::load_for(Command& read, Slot slot) {
    if (!cached_.enabled() || read.first_unit == read.end_unit) {
        return;
    }
    const auto last = (read.end_unit - 1) / segment_units_;
    for (auto segment = read.first_unit / segment_units_; segment <= last; ++segment) {
        const bool loading =
            std::ranges::find(waiters_, segment, &Waiter::segment) != waiters_.end();
        const bool missing = !loading && !cached_.contains(segment) && !dirty_.contains(segment);
        cached_.use(segment);
        if (missing) {
            ++context_.counters.mapping_misses;
            nand_.submit(read_of(segment, read));
        }
        if (missing || loading) {
            waiters_.push_back({segment, slot});
            ++read.pending;
        }
    }
}

std::span<const Slot> MappingCache::on_loaded(std::uint32_t segment) {
    woken_.clear();
    for (const Waiter& waiter : waiters_) {
        if (waiter.segment == segment) {
            woken_.push_back(waiter.slot);
        }
    }
    std::erase_if(waiters_, [&](const Waiter& waiter) { return waiter.segment == segment; });
    return woken_;
}

void MappingCache::open_for(Command& write, Slot slot) {
    if (!dirty_.enabled() || write.first_unit == write.end_unit) {
        return;
    }
    const auto last = (write.end_unit - 1) / segment_units_;
    for (auto segment = write.first_unit / segment_units_; segment <= last; ++segment) {
        if (const auto oldest = dirty_.use(segment)) {
            write_back(*oldest, write, slot);
        }
    }
}

void MappingCache::write_back(std::uint32_t segment, Command& write, Slot slot) {
    ++context_.counters.mapping_write_backs;
    Job job = read_of(segment, write);
    job.client = Client::command;
    job.ticket = slot;
    nand_.submit(job);
    job.activity = Activity::mapping_program;
    job.bytes = context_.geometry.page_bytes;
    for (std::uint32_t page = 0; page < context_.config.mapping.write_back_pages; ++page) {
        nand_.submit(job);
    }
    write.pending += 1 + context_.config.mapping.write_back_pages;
}

} // namespace handset::flash
