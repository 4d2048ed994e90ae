// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "devices/flash/config.hpp"
#include "devices/flash/counters.hpp"
#include "devices/flash/request.hpp"
#include "devices/flash/timeline.hpp"

namespace handset::flash {

class Controller;

/// A flash device in virtual time. It holds no data, and its clock moves only when it is told to.
/// The same settings, seed and requests give the same completions on every host, however the
/// caller divides the time between calls.
class Device {
public:
    explicit Device(const Config& config, std::uint64_t seed = 1);
    Device(Device&& other) noexcept;
    Device& operator=(Device&& other) noexcept;
    Device(const Device&) = delete;
    Device& operator=(const Device&) = delete;
    ~Device();

    [[nodiscard]] const Config& config() const;
    [[nodiscard]] Time now() const;
    /// Submitted and not yet complete.
    [[nodiscard]] std::size_t outstanding() const;

    /// Runs up to the request's arrival, and queues it. An arrival in the past counts as waiting,
    /// so a caller may hold requests back while the queue is full. Returns its serial number.
    std::uint64_t submit(const Request& request);
    /// The next moment at which something happens, or `never`.
    [[nodiscard]] Time next_event_time() const;
    void advance(Time until);
    /// Runs until no more than this many requests are outstanding.
    void drain(std::size_t outstanding = 0);
    /// Drains, then programs what is left in the write buffer, so that the counters are whole.
    void settle();
    /// What has completed since the last call, in order. It is good until the next such call.
    std::span<const Completion> take_completions();
    /// Or one at a time.
    [[nodiscard]] bool has_completion() const;
    Completion take_completion();

    void set_feature(Feature feature, bool enabled);

    [[nodiscard]] Counters counters() const;
    [[nodiscard]] Energy energy() const;
    [[nodiscard]] Health health() const;

    void record_timeline(bool enabled);
    /// The spans that have ended since the last call.
    std::vector<Span> take_timeline();

    /// No write with a lower serial number can be lost any more.
    [[nodiscard]] std::uint64_t oldest_volatile_serial() const;
    /// Drops all commands and buffers, and tears the programs in flight.
    std::vector<Loss> cut_power();

    [[nodiscard]] std::vector<std::uint8_t> save(State state) const;
    /// Throws an InputError, and changes nothing, if the bytes are damaged, of a newer version, or
    /// of another device.
    void load(State state, std::span<const std::uint8_t> bytes);

private:
    std::unique_ptr<Controller> controller_;
};

} // namespace handset::flash
