// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/faults.hpp"

namespace handset::flash {

bool Faults::exposed(const Command& command) const {
    const auto& faults = context_.config.faults;
    const auto address = number(command.request.sector) * sector_bytes;
    return context_.now() >= faults.after && address >= faults.from &&
           address - faults.from < faults.size;
}

bool Faults::draw_timeout(const Command& command) {
    const Operation operation = command.request.operation;
    const bool struck = (operation == Operation::read || operation == Operation::write) &&
                        exposed(command) && random_.chance(context_.config.faults.timeout);
    context_.counters.timeouts += struck ? 1 : 0;
    return struck;
}

Faults::Read Faults::draw_read(const Command& command) {
    if (!exposed(command)) {
        return Read::clean;
    }
    if (random_.chance(context_.config.faults.uncorrectable_read)) {
        return Read::lost;
    }
    return random_.chance(context_.config.faults.read_retry) ? Read::retried : Read::clean;
}

bool Faults::draw_worn_out_block() {
    const auto& faults = context_.config.faults;
    if (context_.now() < faults.after || !random_.chance(faults.worn_out_block)) {
        return false;
    }
    ++worn_out_blocks_;
    ++context_.counters.worn_out_blocks;
    return true;
}

void Faults::make_unreadable(LogicalUnit unit) {
    unreadable_.insert(std::ranges::lower_bound(unreadable_, unit), unit);
}

std::optional<LogicalUnit> Faults::first_unreadable(const Command& command) const {
    const auto found = std::ranges::lower_bound(unreadable_, LogicalUnit{command.first_unit});
    return found != unreadable_.end() && number(*found) < command.end_unit ? std::optional(*found)
                                                                           : std::nullopt;
}

void Faults::heal(LogicalUnit first, LogicalUnit end) {
    unreadable_.erase(std::ranges::lower_bound(unreadable_, first),
                      std::ranges::lower_bound(unreadable_, end));
}

double Faults::reserve_used() const {
    const auto reserve = std::max(1U, context_.config.wear.reserved_blocks);
    return std::min(1.0, static_cast<double>(worn_out_blocks_) / reserve);
}

} // namespace handset::flash
