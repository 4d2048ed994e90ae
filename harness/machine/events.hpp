// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <tuple>
#include <variant>
#include <vector>

#include "harness/support/readings.hpp"
#include "images/protocol/events.hpp"

namespace handset {

/// The events that the machine adds to those of its guest.
namespace event {

/// Sums since the power came on.
struct CoreUse {
    std::uint64_t instructions = 0;
    std::chrono::nanoseconds busy{};
    std::chrono::nanoseconds stalled{}; ///< the part of that spent waiting for timed memory

    void fields(auto& visit) {
        visit("instructions", instructions);
        visit("busy_ns", busy);
        visit("stall_ns", stalled);
    }
};

/// A moment, with what each part of the machine had to say at it.
struct Mark : Moment {
    /// The core, and when it began and ceased to be busy.
    using CoreSpan = std::tuple<std::uint32_t, std::int64_t, std::int64_t>;
    /// The activity; its die, superblock or depth; and when it began and ended.
    using StorageSpan = std::tuple<std::string, std::uint32_t, std::int64_t, std::int64_t>;
    /// The first frame, and how many.
    using Frames = std::pair<std::uint64_t, std::uint64_t>;

    std::vector<CoreUse> cores = {};
    Readings storage = {};
    Readings memory = {}; ///< empty unless it is timed
    /// These cover the time since the last mark, and are there only if they were asked for.
    std::vector<CoreSpan> core_timeline = {};
    std::vector<StorageSpan> storage_timeline = {};
    /// By the kind of access, such as "user_read". Only a mark that ends a recording has it.
    std::optional<Named<std::vector<Frames>>> touched = {};

    void fields(auto& visit) {
        Moment::fields(visit);
        visit.if_set("cores", cores);
        visit.if_set("storage", storage);
        visit.if_set("memory", memory);
        visit.if_set("core_timeline", core_timeline);
        visit.if_set("storage_timeline", storage_timeline);
        visit.if_set("touched", touched);
    }
};

/// The end of one of the job's stages.
struct Stage {
    static constexpr auto name = "stage";
    std::size_t index = 0;

    void fields(auto& visit) { visit.required("index", index); }
};

/// Stands between the events of one boot and those of the next.
struct PowerCut {
    static constexpr auto name = "power_cut";
    std::chrono::nanoseconds time{};
    std::uint64_t lost_bytes = 0;

    void fields(auto& visit) {
        visit("time_ns", time);
        visit("lost_bytes", lost_bytes);
    }
};

} // namespace event

struct Event {
    std::variant<event::Done, event::Error, event::Exit, event::File, event::Mark, event::Output,
                 event::PowerCut, event::Record, event::Sample, event::Stage, event::Totals,
                 event::TraceFormat, event::TracePages>
        body;
    std::string payload = {};

    /// Null if it is of another kind.
    template <typename Kind>
    [[nodiscard]] const Kind* as() const {
        return std::get_if<Kind>(&body);
    }
};

using Events = std::vector<Event>;

/// As they come over the link.
std::string encode_events(const Events& events);

/// Splits a stream into events, wherever its pieces happen to end. One that is malformed throws a
/// runtime_error: it is the machine's fault, and not the user's.
class EventDecoder {
public:
    /// Returns the events that these bytes complete.
    Events feed(std::string_view bytes);
    [[nodiscard]] bool awaits_payload() const { return missing_bytes_ > 0; }

private:
    void begin_event(const std::string& line);

    std::string line_;
    Event event_;
    std::size_t missing_bytes_ = 0;
};

} // namespace handset
