// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/replay/packing.hpp"

#include <algorithm>
#include <cmath>

namespace handset::replay {

Packing::Packing(const Settings& settings)
    : write_bytes_(settings.number("replay.packed_write_size")),
      largest_request_bytes_(settings.number("replay.largest_request")) {}

bool Packing::unpack(flash::Request& request) const {
    constexpr double fewest_writes = 2;
    constexpr double most_writes = 63; // what one sector of header can list
    if (write_bytes_ == 0 || request.operation != flash::Operation::write ||
        request.sectors % flash::sectors_per_unit != 1 ||
        request.sectors < 2 * flash::sectors_per_unit) {
        return false;
    }
    --request.sectors;
    const auto bytes = static_cast<double>(request.sectors * flash::sector_bytes);
    const bool bulk = largest_request_bytes_ > 0 && bytes >= largest_request_bytes_;
    const double writes =
        bulk ? std::ceil(bytes / largest_request_bytes_)
             : std::round(bytes / std::max<double>(write_bytes_, flash::unit_bytes));
    request.packed_writes =
        static_cast<std::uint16_t>(std::clamp(writes, fewest_writes, most_writes));
    return true;
}

} // namespace handset::replay
