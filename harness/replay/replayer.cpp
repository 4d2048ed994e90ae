// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/replay/replayer.hpp"

#include <algorithm>
#include <stdexcept>

namespace handset::replay {

Replayer::Replayer(flash::Device& device, const Settings& settings, Pacing pacing,
                   Listener listener)
    : device_(device), packing_(settings), pacing_(pacing), listener_(std::move(listener)),
      start_(device.now()) {}

void Replayer::submit(const traces::Record& record) {
    // In an open loop a request that finds the queue full keeps its arrival, and so counts as
    // waiting: holding it back here only bounds the memory.
    const std::size_t depth = pacing_.depth.value_or(device_.config().queue_depth);
    if (device_.outstanding() >= depth) {
        device_.drain(depth - 1);
    }
    auto arrival = start_ + (pacing_.keep_times ? record.arrival : flash::Time{});
    if (pacing_.depth) {
        arrival = std::max(arrival, device_.now());
    }
    flash::Request request{.operation = record.operation,
                           .sector = record.sector,
                           .sectors = record.sectors,
                           .arrival = arrival,
                           .tag = reported_ + unreported_.size(),
                           .force_unit_access = record.force_unit_access};
    if (packing_.unpack(request)) {
        header_bytes_ += flash::sector_bytes;
    }
    unreported_.push_back({.record = record, .arrival = arrival - start_});
    device_.submit(request);
    collect();
}

void Replayer::finish() {
    device_.settle();
    collect();
    if (!unreported_.empty()) {
        throw std::logic_error("the flash model never completed a request");
    }
}

void Replayer::collect() {
    for (const auto& completion : device_.take_completions()) {
        auto& outcome = unreported_[completion.request.tag - reported_];
        outcome.service = completion.service_time();
        outcome.response = completion.response_time();
        outcome.status = completion.status;
    }
    while (!unreported_.empty() && unreported_.front().response != flash::never) {
        listener_(unreported_.front());
        unreported_.pop_front();
        ++reported_;
    }
}

} // namespace handset::replay
