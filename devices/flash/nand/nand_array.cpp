// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/nand/nand_array.hpp"

namespace handset::flash {
namespace {

/// Spaces the kinds of page evenly about the mean.
std::array<Time, 4> spread_over_kinds(Time mean, double spread, std::uint32_t kinds) {
    std::array<Time, 4> times{mean};
    for (std::uint32_t kind = 0; kinds > 1 && kind < kinds; ++kind) {
        times.at(kind) = mean + scaled(mean, spread * (2.0 * kind / (kinds - 1) - 1));
    }
    return times;
}

} // namespace

NandArray::NandArray(Context& context)
    : context_(context), random_(context.seed, Random::Stream::nand),
      channels_(context.config.nand.channels) {
    const auto& nand = context.config.nand;
    read_times_ = spread_over_kinds(nand.read, nand.read_spread, nand.bits_per_cell);
    program_times_ = spread_over_kinds(nand.program, nand.program_spread, nand.bits_per_cell);
    dies_.reserve(context.geometry.dies);
    for (std::uint32_t die = 0; die < context.geometry.dies; ++die) {
        dies_.emplace_back(context, channels_[die % nand.channels], random_, die);
    }
}

Time NandArray::duration_of(const Job& job, std::uint32_t row) const {
    const Config& config = context_.config;
    switch (job.activity) {
    case Activity::erase:
        return config.nand.erase;
    case Activity::mapping_read:
        return config.mapping.read;
    case Activity::mapping_program:
        return config.nand.program;
    default:
        break;
    }
    const Geometry& geometry = context_.geometry;
    if (geometry.is_slc(geometry.superblock_of(job.address))) {
        return is_program(job.activity) ? config.slc_cache.program : config.slc_cache.read;
    }
    return (is_program(job.activity) ? program_times_
                                     : read_times_)[row % config.nand.bits_per_cell];
}

void NandArray::count(const Job& job) {
    Counters& counters = context_.counters;
    if (job.activity == Activity::erase) {
        ++counters.erases;
    } else if (is_program(job.activity)) {
        counters.nand_bytes_written += job.bytes;
    } else {
        counters.nand_bytes_read += std::uint64_t{job.bytes} * job.attempts;
    }
}

void NandArray::submit(const Job& job) {
    const Geometry& geometry = context_.geometry;
    const std::uint32_t page = geometry.page_of(job.address);
    const std::uint32_t die = page % geometry.dies;
    const std::uint32_t page_on_die = page / geometry.dies;
    const std::uint32_t row = page_on_die / geometry.planes;
    Job& queued = dies_[die].enqueue(job);
    queued.plane = page_on_die % geometry.planes;
    queued.row = number(geometry.address(geometry.superblock_of(job.address), row));
    queued.duration = duration_of(job, row) * job.attempts;
    count(job);
    to_dispatch_.push_back(die);
    ++unfinished_;
}

void NandArray::dispatch() {
    for (const std::uint32_t die : to_dispatch_) {
        dies_[die].dispatch();
    }
    to_dispatch_.clear();
}

std::span<const Job> NandArray::on_ready(std::uint32_t die) {
    finished_.clear();
    dies_[die].on_ready(finished_);
    to_dispatch_.push_back(die);
    unfinished_ -= finished_.size();
    return finished_;
}

std::vector<Job> NandArray::programs_in_flight() const {
    std::vector<Job> jobs;
    for (const Die& die : dies_) {
        die.list_programs_in_flight(jobs);
    }
    return jobs;
}

void NandArray::archive(Archive& archive) {
    archive(random_, unfinished_);
    for (Resource& channel : channels_) {
        archive(channel);
    }
    for (Die& die : dies_) {
        archive(die);
    }
}

} // namespace handset::flash
