// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <optional>
#include <string_view>

#include "harness/traces/format.hpp"

namespace handset::traces {

inline constexpr std::string_view other_commands_left_out =
    "commands other than read, write, discard and flush, such as writes of zeroes, are left out";

/// As for a time in text: differences cannot overflow.
inline constexpr std::uint64_t latest_event_ns = std::uint64_t{1} << 62U;

/// The block layer's "RWBS" letters: blk_fill_rwbs() in kernel/trace/blktrace.c.
struct RequestFlags {
    /// Nothing for N (any other command), Z (zones) and WZ (zeroes, which older kernels call N).
    std::optional<Operation> operation;
    bool preflush = false;
    bool force_unit_access = false;

    /// What the device is asked for. With no data, a write that wants a flush first is that flush.
    [[nodiscard]] std::optional<Operation> operation_for(std::uint64_t sectors) const;
};

std::optional<RequestFlags> parse_request_flags(std::string_view letters);
/// Fails if the letters are unknown.
RequestFlags read_request_flags(std::string_view letters, const ParseContext& context,
                                std::uint64_t line);

/// Where an event was recorded. They rise in how well they tell what reached the device: a
/// driver's events come last on the way, but lack flags and at times the disk.
enum class Layer : std::uint8_t { bio, accounting, scheduler, driver, request };

enum class Step : std::uint8_t {
    start,
    requeue,
    complete,
    /// An MMC erase takes its first and last sector from two commands before it.
    erase_from,
    erase_to,
};

struct EventKind {
    Layer layer;
    Step step;
};

/// One step in a request's way to the device and back.
struct BlockEvent {
    /// What `sector` counts. UFS drivers changed from sectors to blocks of 4 KiB in Linux 5.14.
    enum class Unit : std::uint8_t { sector, ufs_block, sector_or_ufs_block };

    Layer layer = Layer::request;
    Step step = Step::start;
    RequestFlags flags{};
    bool failed = false;
    Unit unit = Unit::sector;
    DeviceId device{};
    std::uint64_t sector = 0;
    std::uint64_t sectors = 0;
    /// A driver's name for a command, which its completion repeats.
    std::uint64_t tag = 0;
    Time time{};
    std::uint64_t line = 0;
};

/// For one of blktrace's action letters or words; nothing for a merge, a plug and so on.
std::optional<EventKind> kind_of_action(std::string_view action);
/// For an event of include/trace/events/block.h, likewise.
std::optional<EventKind> kind_of_block_event(std::string_view name);

/// Whether a word is "MAJOR,MINOR".
bool is_device_number(std::string_view word);
/// "MAJOR,MINOR" for a dev_t as the kernel holds it.
std::string kernel_device_name(std::uint64_t device);

} // namespace handset::traces
