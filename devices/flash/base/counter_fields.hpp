// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "devices/flash/counters.hpp"

namespace handset::flash {

/// Calls `visit(name, member)` for each of the Counters but the histogram.
void for_each_counter(auto& counters, auto visit) {
    visit("read", counters.read);
    visit("write", counters.write);
    visit("discard", counters.discard);
    visit("flush", counters.flush);
    visit("nand_bytes_read", counters.nand_bytes_read);
    visit("nand_bytes_written", counters.nand_bytes_written);
    visit("slc_bytes_written", counters.slc_bytes_written);
    visit("padding_bytes", counters.padding_bytes);
    visit("gc_bytes_moved", counters.gc_bytes_moved);
    visit("folded_bytes", counters.folded_bytes);
    visit("erases", counters.erases);
    visit("collections", counters.collections);
    visit("wear_levellings", counters.wear_levellings);
    visit("buffer_bytes_read", counters.buffer_bytes_read);
    visit("read_ahead_bytes_read", counters.read_ahead_bytes_read);
    visit("mapping_misses", counters.mapping_misses);
    visit("mapping_write_backs", counters.mapping_write_backs);
    visit("suspensions", counters.suspensions);
    visit("wake_ups", counters.wake_ups);
    visit("read_retries", counters.read_retries);
    visit("uncorrectable_reads", counters.uncorrectable_reads);
    visit("worn_out_blocks", counters.worn_out_blocks);
    visit("timeouts", counters.timeouts);
    visit("power_cuts", counters.power_cuts);
    visit("busy_ns", counters.busy);
    visit("background_ns", counters.background);
    visit("idle_ns", counters.idle);
    visit("light_sleep_ns", counters.light_sleep);
    visit("deep_sleep_ns", counters.deep_sleep);
    visit("die_busy_ns", counters.die_busy);
    visit("die_collecting_ns", counters.die_collecting);
}

} // namespace handset::flash
