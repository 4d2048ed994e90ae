// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "devices/flash/device.hpp"

namespace handset::flash::test {

using namespace std::chrono_literals;

inline constexpr double us = 1e3, ms = 1e6;
inline constexpr double kib = 1024, mib = kib * kib, gib = mib * kib;
/// The rate at which 4 KiB take 1 us.
inline constexpr double unit_per_us = 4096e6;

/// Keys without "storage.".
using Changes = std::vector<std::pair<std::string, Settings::Value>>;
Changes operator+(Changes left, const Changes& right);

/// Two dies on one channel, 48 blocks of 8 pages each, 2 MiB all filled. A 4 KiB page takes 65 us
/// to read, 600 us to program and 25 us to cross the channel; a block takes 3 ms to erase.
Settings two_dies(const Changes& changes = {});

inline double microseconds(Time time) {
    return static_cast<double>(time.count()) / us;
}

/// Drives a device in 4 KiB units, and answers in microseconds.
class Rig {
public:
    explicit Rig(const Changes& changes = {}, std::uint64_t seed = 1)
        : device(Config::from(two_dies(changes)), seed) {}

    [[nodiscard]] Request request(Operation operation, std::uint64_t unit,
                                  std::uint64_t units = 1) const;
    void submit(Operation operation, std::uint64_t unit, std::uint64_t units = 1) {
        device.submit(request(operation, unit, units));
    }
    void wait(Time time) { device.advance(device.now() + time); }
    /// Waits for all requests, and returns their completions.
    std::vector<Completion> finish();
    /// Submits one request, and waits for it alone.
    Completion run(Request request);

    // Each returns the service time.
    double read(std::uint64_t unit, std::uint64_t units = 1);
    double write(std::uint64_t unit, std::uint64_t units = 1);
    double discard(std::uint64_t unit, std::uint64_t units = 1);
    double flush();

    /// Writes one unit at a time, evenly among the first `span`, and returns the amplification.
    double write_at_random(std::uint64_t writes, std::uint32_t span);

    [[nodiscard]] Counters counters() const { return device.counters(); }

    Device device;

private:
    std::uint64_t bursts_ = 0;
};

} // namespace handset::flash::test
