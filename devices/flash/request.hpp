// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>

#include "devices/flash/units.hpp"

namespace handset::flash {

// flash-abi.h says what each of these means, and numbers them alike.
enum class Operation : std::uint8_t { read, write, discard, flush };
enum class Feature : std::uint8_t { write_cache, booster, booster_flush, idle_collection };
enum class State : std::uint8_t { snapshot, media };
enum class Status : std::uint8_t {
    ok,
    recovered,
    uncorrectable,
    write_protected,
    timed_out,
    out_of_range,
};

struct Request {
    Operation operation = Operation::read;
    Sector sector{};
    std::uint64_t sectors = 0;
    Time arrival{};
    /// The caller's own; it comes back in the completion.
    std::uint64_t tag = 0;
    bool force_unit_access = false;
    /// How many writes an eMMC packed command carries.
    std::uint16_t packed_writes = 1;
};

/// Where a request's response time went. The three parts add up to it.
struct Breakdown {
    /// What it would take alone, with any wake-up.
    Time service{};
    /// Behind other requests: for a queue slot, the firmware, the buffer or a die.
    Time queueing{};
    /// Behind garbage collection, wear levelling or folding.
    Time collection{};
};

struct Completion {
    Request request;
    /// When the device took the command: it had a free slot and was awake.
    Time taken{};
    Time completed{};
    Breakdown breakdown;
    Status status = Status::ok;
    Sector failed_sector{};

    [[nodiscard]] Time service_time() const { return completed - taken; }
    [[nodiscard]] Time response_time() const { return completed - request.arrival; }
};

/// What a power cut lost: these sectors go back to what they held before the first write to them
/// whose serial number is `serial` or higher.
struct Loss {
    Sector sector{};
    std::uint64_t sectors = 0;
    std::uint64_t serial = 0;

    bool operator==(const Loss&) const = default;
};

} // namespace handset::flash
