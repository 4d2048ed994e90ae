// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/firmware.hpp"

#include <utility>

namespace handset::flash {

Time Firmware::turn_towards(Operation direction) {
    const Operation before = std::exchange(last_direction_, direction);
    return before == direction || before == Operation::flush ? Time{} : costs_.turnaround;
}

Time Firmware::cost_of_read(Command& command) {
    const Request& request = command.request;
    const std::uint32_t units = command.end_unit - command.first_unit;
    command.sequential = request.sector == read_end_;
    read_end_ = Sector{number(request.sector) + request.sectors};
    Time cost = costs_.read + costs_.read_unit * units;
    if (!command.sequential) {
        const auto paying = std::min<std::uint64_t>(units, costs_.scattered_read_span / unit_bytes);
        cost += costs_.scattered_read + costs_.scattered_read_unit * static_cast<int>(paying);
    }
    return cost;
}

Time Firmware::cost_of(Command& command) {
    switch (command.request.operation) {
    case Operation::read:
        return turn_towards(Operation::read) + cost_of_read(command);
    case Operation::write:
        return turn_towards(Operation::write) + costs_.write +
               costs_.write_unit * (command.end_unit - command.first_unit) +
               costs_.packed_write * std::max(0, command.request.packed_writes - 1);
    case Operation::discard:
        return costs_.discard;
    case Operation::flush:
        break;
    }
    return costs_.flush;
}

Time Firmware::decode(Command& command, Time earliest) {
    const Time cost = random_.jitter(cost_of(command), costs_.jitter);
    Resource& core = *std::ranges::min_element(cores_, {}, &Resource::free_at);
    const auto turn = core.reserve(earliest, cost, command.serial);
    command.add_wait({.total = turn.waited});
    return turn.end;
}

} // namespace handset::flash
