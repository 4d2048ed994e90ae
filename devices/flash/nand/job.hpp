// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>

#include "devices/flash/base/archive.hpp"
#include "devices/flash/timeline.hpp"

namespace handset::flash {

/// Time spent behind others, and the part of it in which they were collecting.
struct Wait {
    Time total{};
    Time collection{};

    void archive(Archive& archive) { archive(total, collection); }
};

/// The part of the controller that is told when a job is done.
enum class Client : std::uint8_t {
    command,
    write_buffer,
    read_ahead,
    mapping_cache,
    collector,
    folder,
};

/// Work on one page, or the erasure of one block.
struct Job {
    Activity activity = Activity::read;
    Client client = Client::command;
    /// More than 1 for a read that is retried.
    std::uint16_t attempts = 1;
    /// What the client knows the job by.
    std::uint32_t ticket = 0;
    PhysicalUnit address{};
    /// What crosses the channel.
    std::uint32_t bytes = 0;
    /// The serial number of the command that waits for it, if one does.
    std::uint64_t serial = 0;

    // The array fills in the rest.
    std::uint64_t order = 0;
    /// Tells apart the rows of all superblocks.
    std::uint32_t row = 0;
    std::uint8_t plane = 0;
    /// Whether the die's previous job was another command's.
    bool leads = false;
    Time duration{};
    /// Holds the die's clocks, negated, until the job starts.
    Wait wait{};

    void archive(Archive& archive) {
        archive(activity, client, attempts, ticket, address, bytes, serial, order, row, plane,
                leads, duration, wait);
    }
};

constexpr bool is_program(Activity activity) {
    using enum Activity;
    return activity == program || activity == mapping_program || activity == collection_program ||
           activity == folding_program;
}

constexpr bool is_read(Activity activity) {
    return !is_program(activity) && activity != Activity::erase;
}

constexpr bool is_collection(Activity activity) {
    return activity >= Activity::collection_read && activity <= Activity::erase;
}

} // namespace handset::flash
