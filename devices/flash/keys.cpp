// SPDX-License-Identifier: GPL-2.0-or-later
#include <array>

#include "devices/flash/config.hpp"
#include "devices/flash/policy_list.hpp"

namespace handset::flash {
namespace key_table {

using enum Quantity;
constexpr Default needed{.required = true};

constexpr auto rows = std::to_array<Key>({
    {"storage.interface", text, "how the guest reaches the device", "ufs,emmc,sd", {.text = "ufs"}},
    {"storage.capacity", size, "what the guest sees; the rest of the NAND is spare", {}, needed},
    {"storage.queue_depth",
     count,
     "commands taken at once",
     {},
     {.derived = "32 on UFS, otherwise 1"}},
    {"storage.fill", share, "share of the capacity that holds data at the start"},
    {"storage.age",
     text,
     "written once in order, or long overwritten",
     "fresh,steady",
     {.text = "fresh"}},

    {"storage.nand.channels", count, "buses between the controller and the dies", {}, {1}},
    {"storage.nand.dies_per_channel", count, "dies that share a channel", {}, {1}},
    {"storage.nand.planes_per_die", count, "pages that a die can work on at once", {}, {1}},
    {"storage.nand.blocks_per_plane", count, "erase blocks in a plane", {}, needed},
    {"storage.nand.pages_per_block", count, "pages in an erase block", {}, needed},
    {"storage.nand.page_size", size, "4, 8, 16, 32 or 64 KiB", {}, needed},
    {"storage.nand.cell", text, "gives 1 to 4 kinds of page", "slc,mlc,tlc,qlc", {.text = "slc"}},
    {"storage.nand.read", duration, "mean time to sense a page"},
    {"storage.nand.program", duration, "mean time to program a page"},
    {"storage.nand.erase", duration, "time to erase a block"},
    {"storage.nand.read_spread", share, "how far the fastest and slowest page lie from `read`"},
    {"storage.nand.program_spread", share, "the same for `program`"},
    {"storage.nand.jitter", share, "share of each NAND time that is random; the mean stays"},
    {"storage.nand.channel_rate", rate, "speed of one channel"},
    {"storage.nand.multi_plane",
     text,
     "planes work together on the same row (aligned), or also read different rows",
     "off,aligned,independent",
     {.text = "aligned"}},
    {"storage.nand.read_priority",
     count,
     "host reads that may pass or suspend each other operation",
     {},
     {.derived = "16 with suspend, otherwise 0"}},
    {"storage.nand.program_suspend", duration, "time to suspend a program for a read"},
    {"storage.nand.erase_suspend", duration, "time to suspend an erase for a read"},

    {"storage.link.rate", rate, "speed between host and device; both ways at once on UFS"},
    {"storage.link.latency", duration, "added to each command, and occupies nothing"},

    {"storage.firmware.cores", count, "commands that the firmware works on at once", {}, {1}},
    {"storage.firmware.read", duration, "firmware time for a read"},
    {"storage.firmware.write", duration, "firmware time for a write"},
    {"storage.firmware.discard", duration, "firmware time for a discard"},
    {"storage.firmware.flush", duration, "firmware time for a flush"},
    {"storage.firmware.read_unit", duration, "more for each 4 KiB read"},
    {"storage.firmware.write_unit", duration, "more for each 4 KiB written"},
    {"storage.firmware.packed_write", duration, "more for each further write that is packed"},
    {"storage.firmware.scattered_read", duration, "more for a read that follows no other"},
    {"storage.firmware.scattered_read_unit", duration, "more for each 4 KiB of such a read"},
    {"storage.firmware.scattered_read_span",
     size,
     "how much of it pays that before it counts as a stream",
     {},
     {.derived = "all of it"}},
    {"storage.firmware.turnaround", duration, "more for a read after a write, or the reverse"},
    {"storage.firmware.jitter", share, "share of each firmware time that is random"},

    {"storage.write_buffer.size", size, "volatile cache; a write completes once it is there"},
    {"storage.write_buffer.flush_after", duration,
     "idle time before a partly filled page is programmed"},

    {"storage.read_ahead.size", size, "how far the device reads ahead of sequential reads"},

    {"storage.mapping.cache",
     size,
     "RAM for the mapping table, 1 KiB a MiB",
     {},
     {.derived = "all of it fits"}},
    {"storage.mapping.segment", size, "how much of the table is loaded at once", {}, {4096}},
    {"storage.mapping.read",
     duration,
     "time to sense a segment",
     {},
     {.derived = "`storage.nand.read`"}},
    {"storage.mapping.dirty_segments",
     count,
     "segments that writes may have open; one more waits for a write-back",
     {},
     {.derived = "any number"}},
    {"storage.mapping.write_back_pages",
     count,
     "pages that a write-back programs in turn",
     {},
     {1}},

    {"storage.slc_cache.size", size, "blocks in SLC mode, beside the geometry: WriteBooster"},
    {"storage.slc_cache.read", duration, "time to sense an SLC page"},
    {"storage.slc_cache.program", duration, "time to program an SLC page"},
    {"storage.slc_cache.largest_write",
     size,
     "larger writes pass it by",
     {},
     {.derived = "none does"}},
    {"storage.slc_cache.fold_after", duration, "idle time before it is folded into the rest"},

    {"storage.gc.policy",
     text,
     "how the victim is picked",
     HANDSET_FLASH_POLICY_NAMES,
     {.text = "greedy"}},
    {"storage.gc.separate_blocks", boolean, "moved data is kept apart from new data"},
    {"storage.gc.idle_after", duration, "idle time before collection starts by itself"},
    {"storage.gc.idle_target", size, "free space that idle collection makes ready"},

    {"storage.wear.endurance", count, "rated erase cycles of a block"},
    {"storage.wear.used", share, "share of those cycles used before the start"},
    {"storage.wear.levelling_gap", count,
     "cold data moves once its blocks are this many erases behind the most worn"},
    {"storage.wear.reserved_blocks",
     count,
     "blocks that replace worn-out ones, beside the geometry",
     {},
     {.derived = "2% of the geometry"}},

    {"storage.sleep.doze.after", duration, "idle time before the dies go to standby"},
    {"storage.sleep.doze.wake", duration, "time to leave standby; part of service time"},
    {"storage.sleep.light.after", duration, "idle time before light sleep"},
    {"storage.sleep.light.wake", duration, "time to wake from it; not part of service time"},
    {"storage.sleep.light.power", power, "power in light sleep"},
    {"storage.sleep.deep.after", duration, "idle time before deep sleep"},
    {"storage.sleep.deep.wake", duration, "time to wake from it; not part of service time"},
    {"storage.sleep.deep.power", power, "power in deep sleep"},

    {"storage.energy.read_per_kib", energy, "for each KiB read from the NAND"},
    {"storage.energy.program_per_kib", energy, "for each KiB programmed"},
    {"storage.energy.erase", energy, "for each block erased"},
    {"storage.energy.active_power", power, "the controller's, while it has work"},
    {"storage.energy.idle_power", power, "the controller's, awake with no work"},

    {"storage.faults.read_retry", share, "chance that a read has to sense its pages again"},
    {"storage.faults.retry_steps", count, "how many more times it senses them", {}, {1}},
    {"storage.faults.uncorrectable_read", share,
     "chance that a read loses 4 KiB, which stay unreadable until they are written"},
    {"storage.faults.worn_out_block", share, "chance that a block fails when it is erased"},
    {"storage.faults.timeout", share, "chance that a read or write is never answered"},
    {"storage.faults.after", duration, "no fault strikes before this time"},
    {"storage.faults.from", size, "no fault strikes a command below this address"},
    {"storage.faults.size",
     size,
     "nor one this far above it",
     {},
     {.derived = "the rest of the device"}},
});

} // namespace key_table

std::span<const Key> keys() {
    return key_table::rows;
}

} // namespace handset::flash
