// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "devices/flash/base/archive.hpp"

namespace handset::flash {

enum class EventKind : std::uint8_t { awake, decoded, data_arrived, die_ready, completed };

struct Event {
    Time time{};
    std::uint64_t order = 0;
    /// A die, or a command's slot.
    std::uint32_t subject = 0;
    EventKind kind{};

    void archive(Archive& archive) { archive(time, order, subject, kind); }
};

/// The clock, and what is due. Events of one moment come in the order they were scheduled.
class EventQueue {
public:
    [[nodiscard]] Time now() const { return now_; }
    [[nodiscard]] Time next_time() const { return events_.empty() ? never : events_.front().time; }

    void schedule(Time time, EventKind kind, std::uint32_t subject = 0) {
        events_.push_back({time, scheduled_++, subject, kind});
        std::push_heap(events_.begin(), events_.end(), Later{});
    }

    Event pop() {
        std::pop_heap(events_.begin(), events_.end(), Later{});
        const Event event = events_.back();
        events_.pop_back();
        now_ = event.time;
        return event;
    }

    /// No event may be due before `time`.
    void skip_to(Time time) { now_ = std::max(now_, time); }

    void archive(Archive& archive) { archive(events_, scheduled_, now_); }

private:
    struct Later {
        bool operator()(const Event& left, const Event& right) const {
            return left.time != right.time ? left.time > right.time : left.order > right.order;
        }
    };

    std::vector<Event> events_;
    std::uint64_t scheduled_ = 0;
    Time now_{};
};

} // namespace handset::flash
