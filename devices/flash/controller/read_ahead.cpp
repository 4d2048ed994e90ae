// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/read_ahead.hpp"

namespace handset::flash {

ReadAhead::Cover ReadAhead::cover(Command& read, Slot slot) {
    if (read.first_unit < first_ || read.first_unit >= end_) {
        return {};
    }
    const auto end = std::min(read.end_unit, end_);
    Cover cover{end - read.first_unit, end - read.first_unit};
    for (const Chunk& chunk : chunks_) {
        const auto from = std::max(chunk.first, read.first_unit);
        const auto to = std::min(chunk.end, end);
        if (from < to && cover.ready != 0) {
            claims_.push_back({chunk.id, slot, std::min(to - from, cover.ready)});
            cover.ready -= claims_.back().units;
            ++read.pending;
        }
    }
    context_.counters.read_ahead_bytes_read += std::uint64_t{cover.units} * unit_bytes;
    return cover;
}

void ReadAhead::follow(const Command& read) {
    if (size_ == 0) {
        return;
    }
    if (read.end_unit < first_ || read.end_unit > end_) {
        end_ = read.end_unit;
    }
    first_ = read.end_unit;
    // Topping up by halves keeps the reads large, and one in flight while the other is sent.
    if (end_ - first_ > size_ / 2) {
        return;
    }
    const Geometry& geometry = context_.geometry;
    const auto goal =
        std::min(geometry.pages_for(first_ + size_) << geometry.page_bits, geometry.logical_units);
    const auto fetch = reader_.read(
        LogicalUnit{end_}, LogicalUnit{goal},
        {.activity = Activity::read_ahead, .client = Client::read_ahead, .ticket = next_chunk_});
    if (fetch.jobs != 0) {
        chunks_.push_back({next_chunk_++, end_, goal, fetch.jobs});
    }
    end_ = goal;
}

std::span<const ReadAhead::Claim> ReadAhead::on_job_done(const Job& job) {
    met_.clear();
    const auto chunk = std::ranges::find(chunks_, job.ticket, &Chunk::id);
    if (--chunk->jobs == 0) {
        chunks_.erase(chunk);
        const auto is_met = [&](const Claim& claim) { return claim.chunk == job.ticket; };
        std::ranges::copy_if(claims_, std::back_inserter(met_), is_met);
        std::erase_if(claims_, is_met);
    }
    return met_;
}

} // namespace handset::flash
