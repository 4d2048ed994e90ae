// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <algorithm>
#include <cstdint>

#include "devices/flash/base/context.hpp"
#include "devices/flash/base/random.hpp"
#include "devices/flash/nand/job.hpp"

namespace handset::flash {

/// A command's place in the device's queue.
using Slot = std::uint32_t;
inline constexpr Slot no_slot = UINT32_MAX;

/// A wait that is not for one die: for a slot, or for room in the buffer. Collection is blamed for
/// it by its share of what the dies did meanwhile.
struct Stall {
    Time since{}, die_busy{}, die_collecting{};

    static Stall from(Time since, const Counters& counters) {
        return {since, counters.die_busy, counters.die_collecting};
    }

    [[nodiscard]] Wait so_far(const Context& context) const {
        const Time total = std::max(Time{}, context.now() - since);
        const auto collecting = (context.counters.die_collecting - die_collecting).count();
        const auto busy = (context.counters.die_busy - die_busy).count();
        return {total, collecting == 0 ? Time{}
                                       : scaled(total, static_cast<double>(collecting) /
                                                           static_cast<double>(busy))};
    }

    void archive(Archive& archive) { archive(since, die_busy, die_collecting); }
};

/// A request that the device has taken.
struct Command {
    enum class Stage : std::uint8_t { decoding, preparing, moving_data, programming };

    Request request;
    std::uint64_t serial = 0;
    Time taken{};
    Stage stage = Stage::decoding;
    Status status = Status::ok;
    bool sequential = false, times_out = false, crossing_link = false;
    Sector failed_sector{};

    /// The units that it touches. Those before `next_unit` have been asked for, or are in the
    /// buffer; of a write, those before `arrived_unit` have crossed the link.
    std::uint32_t first_unit = 0, end_unit = 0, next_unit = 0, arrived_unit = 0;
    std::uint64_t bytes_to_move = 0;
    /// When the link will have sent all that was read so far.
    Time data_sent{};
    /// Jobs that the present stage waits for.
    std::uint32_t pending = 0;

    Stall stall;
    Wait waited, longest_in_stage;

    void add_wait(Wait wait) {
        waited.total += wait.total;
        waited.collection += wait.collection;
    }

    /// A stage's jobs wait side by side, so only the longest wait counts. Returns whether the job
    /// was the stage's last.
    bool finish_job(Wait wait) {
        if (wait.total > longest_in_stage.total) {
            longest_in_stage = wait;
        }
        if (--pending != 0) {
            return false;
        }
        add_wait(longest_in_stage);
        longest_in_stage = {};
        return true;
    }

    /// Counts off the bytes of so many units; the first and the last may be partial.
    std::uint64_t take_bytes(std::uint64_t units) {
        const auto bytes = std::min(bytes_to_move, units * unit_bytes);
        bytes_to_move -= bytes;
        return bytes;
    }

    void archive(Archive& archive) {
        archive(request, serial, taken, stage, status, sequential, times_out, crossing_link,
                failed_sector, first_unit, end_unit, next_unit, arrived_unit, bytes_to_move,
                data_sent, pending, stall, waited, longest_in_stage);
    }
};

} // namespace handset::flash
