// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/write_path.hpp"

namespace handset::flash {

void WritePath::on_decoded(Slot slot) {
    Command& command = commands_[slot];
    command.stage = Command::Stage::preparing;
    if (command.request.operation == Operation::write) {
        mapping_.open_for(command, slot);
        read_partial_units(command, slot);
    }
    if (command.pending == 0) {
        join_line(command);
    }
}

/// A unit is programmed whole, so what the write leaves of it has to be read first.
void WritePath::read_partial_units(Command& write, Slot slot) {
    const auto read = [&](std::uint32_t unit) {
        const Job job{.client = Client::command, .ticket = slot, .serial = write.serial};
        write.pending += reader_.read(LogicalUnit{unit}, LogicalUnit{unit + 1}, job).jobs;
    };
    const auto units = write.end_unit - write.first_unit;
    const auto start = number(write.request.sector);
    const bool ragged_start = units != 0 && start % sectors_per_unit != 0;
    const bool ragged_end = units != 0 && (start + write.request.sectors) % sectors_per_unit != 0;
    if (ragged_start) {
        read(write.first_unit);
    }
    if (ragged_end && !(ragged_start && units == 1)) {
        read(write.end_unit - 1);
    }
}

void WritePath::on_preparation_done(Slot slot, Wait wait) {
    if (commands_[slot].finish_job(wait)) {
        join_line(commands_[slot]);
    }
}

void WritePath::join_line(Command& command) {
    command.stage = Command::Stage::moving_data;
    command.stall = Stall::from(context_.now(), context_.counters);
}

bool WritePath::admit(Slot slot) {
    Command& command = commands_[slot];
    if (command.stage != Command::Stage::moving_data || command.crossing_link) {
        return false;
    }
    if (command.request.operation == Operation::flush) {
        if (buffer_.has_open_page() && !buffer_.seal()) {
            return false;
        }
        flushes_.push_back({slot, buffer_.pages_sealed()});
        finish_flushes();
        return true;
    }
    if (command.request.operation == Operation::discard) {
        discard(command.request);
    } else if (!admit_write(command, slot)) {
        return false;
    }
    command.stage = Command::Stage::programming;
    command.add_wait(command.stall.so_far(context_));
    if (command.pending == 0) {
        commands_.respond(slot);
    }
    return true;
}

bool WritePath::writes_through(const Command& write) const {
    return write.request.force_unit_access || context_.config.write_buffer.size == 0 ||
           !context_.enabled(Feature::write_cache);
}

bool WritePath::seal_for(Command& write, Slot slot) {
    const bool through = writes_through(write);
    if (!buffer_.seal(through ? slot : no_slot, write.serial)) {
        return false;
    }
    write.pending += through ? 1 : 0;
    return true;
}

/// Fetches a row's worth from the host, so that programming starts while the rest is on its way.
/// Returns whether it is there already.
bool WritePath::receive(Command& write, Slot slot) {
    const Geometry& geometry = context_.geometry;
    const auto units =
        std::min(write.end_unit - write.next_unit, geometry.row_pages * geometry.page_units);
    const auto turn = link_.move(write, units);
    write.arrived_unit += units;
    // Its own time on the link is no stall.
    write.stall.since += turn.end - context_.now() - turn.waited;
    write.crossing_link = turn.end != context_.now();
    if (write.crossing_link) {
        context_.events.schedule(turn.end, EventKind::data_arrived, slot);
    }
    return !write.crossing_link;
}

bool WritePath::admit_write(Command& write, Slot slot) {
    const auto bytes_each =
        write.request.sectors * sector_bytes / std::max<unsigned>(1, write.request.packed_writes);
    const bool for_slc =
        context_.enabled(Feature::booster) && bytes_each <= context_.config.slc_cache.largest_write;
    for (;; ++write.next_unit) {
        if (buffer_.open_page_is_full() && !seal_for(write, slot)) {
            return false;
        }
        if (write.next_unit == write.end_unit) {
            break;
        }
        if ((write.next_unit == write.arrived_unit && !receive(write, slot)) ||
            !buffer_.has_room()) {
            return false;
        }
        buffer_.add(LogicalUnit{write.next_unit}, write.serial, for_slc);
    }
    faults_.heal(LogicalUnit{write.first_unit}, LogicalUnit{write.end_unit});
    return !writes_through(write) || !buffer_.has_open_page() || seal_for(write, slot);
}

/// Only whole units can be unmapped.
void WritePath::discard(const Request& request) {
    const auto start = number(request.sector);
    const LogicalUnit first{
        static_cast<std::uint32_t>(divide_rounding_up(start, sectors_per_unit))};
    const LogicalUnit end{static_cast<std::uint32_t>((start + request.sectors) / sectors_per_unit)};
    if (first < end) {
        buffer_.drop(first, end);
        translation_.discard(first, end);
        faults_.heal(first, end);
    }
}

void WritePath::on_programmed(const Job& job) {
    const Slot slot = buffer_.on_programmed(job);
    if (slot != no_slot && commands_[slot].finish_job(job.wait) &&
        commands_[slot].stage == Command::Stage::programming) {
        commands_.respond(slot);
    }
    finish_flushes();
}

void WritePath::finish_flushes() {
    for (; !flushes_.empty() && flushes_.front().pages <= buffer_.pages_retired();
         flushes_.pop_front()) {
        // Waiting for earlier writes is what a flush is for; only collection's part is lost time.
        Command& flush = commands_[flushes_.front().slot];
        const Time lost = flush.stall.so_far(context_).collection;
        flush.add_wait({lost, lost});
        commands_.respond(flushes_.front().slot);
    }
}

std::uint64_t WritePath::oldest_volatile_serial() const {
    const auto& waiting = commands_.waiting();
    const auto not_taken = waiting.empty() ? commands_.next_serial() : waiting.front().serial;
    return std::min(buffer_.oldest_serial(),
                    line_.empty() ? not_taken : commands_[line_.front()].serial);
}

std::vector<Loss> WritePath::lost_in_power_cut(Random& random) const {
    VolatileUnits units = buffer_.lost_in_power_cut(random);
    const auto lose = [&](const Request& request, std::uint64_t first_unit, std::uint64_t serial) {
        if (request.operation != Operation::write || request.sectors == 0) {
            return;
        }
        const auto end = number(request.sector) + request.sectors;
        for (auto unit = first_unit; unit * sectors_per_unit < end; ++unit) {
            units.try_emplace(LogicalUnit{static_cast<std::uint32_t>(unit)}, serial);
        }
    };
    for (const Slot slot : line_) {
        lose(commands_[slot].request, commands_[slot].next_unit, commands_[slot].serial);
    }
    for (const auto& [request, serial, stall] : commands_.waiting()) {
        lose(request, number(request.sector) / sectors_per_unit, serial);
    }

    std::vector<Loss> losses;
    for (const auto& [unit, serial] : units) {
        const auto sector = std::uint64_t{number(unit)} * sectors_per_unit;
        if (losses.empty() || losses.back().serial != serial ||
            number(losses.back().sector) + losses.back().sectors != sector) {
            losses.push_back({Sector{sector}, 0, serial});
        }
        losses.back().sectors +=
            std::min<std::uint64_t>(sectors_per_unit, context_.config.sectors() - sector);
    }
    return losses;
}

} // namespace handset::flash
