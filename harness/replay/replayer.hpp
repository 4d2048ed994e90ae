// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "devices/flash/device.hpp"
#include "harness/replay/packing.hpp"
#include "harness/traces/record.hpp"

namespace handset::replay {

/// What the model made of a request. Times count from the start of the replay.
struct Outcome {
    traces::Record record;
    flash::Time arrival{};
    flash::Time service{};
    flash::Time response = flash::never;
    flash::Status status = flash::Status::ok;
};

/// When requests reach the device.
struct Pacing {
    /// Whether a request waits for its time in the trace.
    bool keep_times = true;
    /// If set, a request arrives only once fewer than this many are outstanding: a closed loop.
    std::optional<unsigned> depth;
};

/// Feeds requests to a device from its present time on, holding only those in flight. The device
/// gets nothing but each one's arrival, operation, address and size.
class Replayer {
public:
    using Listener = std::function<void(const Outcome&)>;

    /// The listener hears of requests in the order in which they were submitted.
    Replayer(flash::Device& device, const Settings& settings, Pacing pacing, Listener listener);

    void submit(const traces::Record& record);
    /// Completes every request, and lets the device empty its write buffer.
    void finish();

    /// Bytes that the host sent as headers of packed commands, which the device does not count.
    [[nodiscard]] std::uint64_t header_bytes() const { return header_bytes_; }

private:
    void collect();

    flash::Device& device_;
    Packing packing_;
    Pacing pacing_;
    Listener listener_;
    flash::Time start_;
    std::deque<Outcome> unreported_;
    std::uint64_t reported_ = 0;
    std::uint64_t header_bytes_ = 0;
};

} // namespace handset::replay
