// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "devices/flash/units.hpp"

namespace handset::flash {

enum class Activity : std::uint8_t {
    // A span's value is the die that did this:
    read,
    program,
    read_ahead,
    mapping_read,
    mapping_program,
    collection_read,
    collection_program,
    folding_read,
    folding_program,
    erase,
    // ...the superblock that was emptied:
    collection,
    folding,
    // ...or the number of commands outstanding, waiting ones included.
    queue_depth,
};

struct Span {
    Activity activity = Activity::read;
    std::uint32_t value = 0;
    Time start{};
    Time end{};

    bool operator==(const Span&) const = default;
};

std::string_view name_of(Activity activity);

/// One JSON array on one line, of `[activity, value, start_ns, end_ns]`.
std::string to_json(std::span<const Span> timeline);

} // namespace handset::flash
