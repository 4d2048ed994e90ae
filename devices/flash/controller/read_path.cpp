// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/read_path.hpp"

namespace handset::flash {

void ReadPath::on_decoded(Slot slot) {
    Command& command = commands_[slot];
    mapping_.load_for(command, slot);
    if (command.pending == 0) {
        fetch(slot);
    }
}

void ReadPath::on_segment_loaded(Slot slot, Wait wait) {
    if (commands_[slot].finish_job(wait)) {
        fetch(slot);
    }
}

void ReadPath::fetch(Slot slot) {
    Command& command = commands_[slot];
    const auto cover = read_ahead_.cover(command, slot);
    command.next_unit += cover.units;
    read_on(slot, cover.ready);
    if (command.sequential || cover.units != 0) {
        read_ahead_.follow(command);
    }
}

void ReadPath::read_on(Slot slot, std::uint32_t at_hand) {
    Command& command = commands_[slot];
    while (command.next_unit != command.end_unit) {
        at_hand += read_from_nand(command, slot);
        if (command.pending != 0) {
            break;
        }
    }
    const Time waited = at_hand == 0 ? Time{} : send(command, at_hand);
    if (command.pending == 0) {
        command.add_wait({.total = waited});
        check_readable(command);
        commands_.respond(slot);
    }
}

/// Returns the units that turn out to need no read.
std::uint32_t ReadPath::read_from_nand(Command& command, Slot slot) {
    // A trace may read a whole device at once, and each page's job takes memory.
    constexpr std::uint32_t most_units_at_once = 1 << 16;
    const LogicalUnit first{command.next_unit};
    command.next_unit += std::min(command.end_unit - command.next_unit, most_units_at_once);
    const bool damaged = faults_.first_unreadable(command).has_value();
    const auto fault = damaged ? Faults::Read::retried : faults_.draw_read(command);
    const auto retries = fault == Faults::Read::clean ? 0 : context_.config.faults.retry_steps;
    const auto fetch = reader_.read(first, LogicalUnit{command.next_unit},
                                    {.client = Client::command,
                                     .attempts = static_cast<std::uint16_t>(1 + retries),
                                     .ticket = slot,
                                     .serial = command.serial});
    command.pending += fetch.jobs;
    context_.counters.buffer_bytes_read += std::uint64_t{fetch.buffered} * unit_bytes;
    if (fetch.jobs != 0 && retries != 0) {
        ++context_.counters.read_retries;
        command.status = Status::recovered;
        if (fault == Faults::Read::lost) {
            faults_.make_unreadable(fetch.first_from_nand);
        }
    }
    return fetch.buffered + fetch.discarded;
}

void ReadPath::check_readable(Command& command) {
    if (const auto unit = faults_.first_unreadable(command)) {
        ++context_.counters.uncorrectable_reads;
        command.status = Status::uncorrectable;
        command.failed_sector = std::max(command.request.sector,
                                         Sector{std::uint64_t{number(*unit)} * sectors_per_unit});
    }
}

/// Returns how long the data waits for the link.
Time ReadPath::send(Command& command, std::uint32_t units) {
    const auto turn = link_.move(command, units);
    command.data_sent = turn.end;
    return turn.waited;
}

void ReadPath::on_data(Slot slot, std::uint32_t units, Wait wait) {
    Command& command = commands_[slot];
    wait.total += send(command, units);
    if (command.finish_job(wait)) {
        read_on(slot, 0);
    }
}

} // namespace handset::flash
