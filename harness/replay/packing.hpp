// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>

#include "base/settings.hpp"
#include "devices/flash/request.hpp"

namespace handset::replay {

/// eMMC 4.5 drivers pack queued writes into one command, behind a header of one sector (JESD84-B45,
/// "Packed Commands"). A trace shows only the first address and the total length, so the number of
/// writes is estimated from the length.
class Packing {
public:
    explicit Packing(const Settings& settings);

    /// Takes the header off a write that has one, and says whether it did.
    bool unpack(flash::Request& request) const;

private:
    double write_bytes_;
    double largest_request_bytes_;
};

} // namespace handset::replay
