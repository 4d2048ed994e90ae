// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <deque>
#include <map>
#include <tuple>

#include "harness/traces/events/block_event.hpp"

namespace handset::traces {

/// Holds requests from their start to their completion, and gives them back in order of start.
class Matcher {
public:
    explicit Matcher(ParseContext& context) : context_(context) {}

    void start(const BlockEvent& event, Operation operation);
    /// For requests that started as the device took them. The event may be a requeue.
    void finish_issued(const BlockEvent& event, Operation operation);
    /// For requests that started above a queue, in which they still grow and merge.
    void finish_queued(const BlockEvent& event, Operation operation);

    /// Where no completion is expected, a request waits only long enough to be requeued.
    void expect_completions(bool expected) { completions_expected_ = expected; }
    /// The first request, once it is complete or has waited too long, or if no event is to come.
    std::optional<Record> take(bool ended);

private:
    /// With the sector at which what is not yet complete begins, or a driver's tag.
    using Address = std::tuple<DeviceId, std::optional<Operation>, std::uint64_t>;
    using OpenRequests = std::multimap<Address, std::uint64_t>;

    struct Pending {
        Record record;
        std::optional<OpenRequests::iterator> open;
        bool counts = true; ///< false once it has merged into another, or been issued again
        bool partly_complete = false;
        bool failed = false;
    };

    static Address address_of(const BlockEvent& event, Operation operation);
    Pending& pending(OpenRequests::iterator open) { return pending_[open->second - released_]; }
    std::uint64_t sectors_left(OpenRequests::iterator open);
    bool complete_part(OpenRequests::iterator open, const BlockEvent& event);
    void complete(Pending& request, const BlockEvent& event);
    Pending& close(OpenRequests::iterator open);

    ParseContext& context_;
    std::deque<Pending> pending_;
    OpenRequests open_;
    std::uint64_t released_ = 0;
    bool completions_expected_ = true;
};

} // namespace handset::traces
