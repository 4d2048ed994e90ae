// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>

#include "devices/flash/request.hpp"

namespace handset::traces {

using flash::Operation;
using flash::Time;

/// One request of a block trace.
struct Record {
    Operation operation = Operation::read;
    bool force_unit_access = false;
    /// Which of the trace's files or volumes, in the order of their first requests.
    std::uint32_t volume = 0;
    flash::Sector sector{};
    std::uint64_t sectors = 0;
    Time arrival{};
    /// When the real device took the request and completed it, if the trace says. They are for
    /// comparison alone: no model sees them.
    Time issued = flash::never;
    Time completed = flash::never;
    /// In a binary file, the number of its event.
    std::uint64_t line = 0;

    /// For a request that the device took as it arrived.
    void set_service(Time service) {
        issued = arrival;
        completed = arrival + service;
    }

    [[nodiscard]] bool has_response() const { return completed != flash::never; }
    [[nodiscard]] bool has_service() const { return has_response() && issued != flash::never; }
    [[nodiscard]] Time measured_service() const { return completed - issued; }
    [[nodiscard]] Time measured_response() const { return completed - arrival; }
};

} // namespace handset::traces
