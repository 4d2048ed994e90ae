// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "devices/flash/base/archive.hpp"

namespace handset::flash {

enum class EventKind : std::uint8_t { awake, decoded, data_arrived, die_ready, completed };

struct Event {
    EventKind kind{};
    /// A die, or a command's slot.
    std::uint32_t subject = 0;
};

/// The clock, and what is due. Events of one moment come in the order they were scheduled.
class EventQueue {
public:
    [[nodiscard]] Time now() const { return now_; }
    [[nodiscard]] Time next_time() const { return events_.empty() ? never : events_.front().time; }

    void schedule(Time time, EventKind kind, std::uint32_t subject = 0) {
        // A new event goes behind all others of its moment, so the times alone place it.
        auto hole = events_.size();
        events_.emplace_back();
        for (; hole > 0 && time < events_[(hole - 1) / 2].time; hole = (hole - 1) / 2) {
            events_[hole] = events_[(hole - 1) / 2];
        }
        events_[hole] = {time, scheduled_++ << order_shift |
                                   static_cast<std::uint64_t>(kind) << kind_shift | subject};
    }

    Event pop() {
        const Entry first = events_.front();
        std::pop_heap(events_.begin(), events_.end(), Later{});
        events_.pop_back();
        now_ = first.time;
        return {static_cast<EventKind>(first.key % (1 << order_shift) >> kind_shift),
                static_cast<std::uint32_t>(first.key % (1 << kind_shift))};
    }

    /// No event may be due before `time`.
    void skip_to(Time time) { now_ = std::max(now_, time); }

    void archive(Archive& archive) { archive(events_, scheduled_, now_); }

private:
    static constexpr unsigned kind_shift = 16, order_shift = 19;

    struct Entry {
        Time time{};
        /// From the high bits: the order of scheduling, the kind and the subject.
        std::uint64_t key = 0;

        void archive(Archive& archive) { archive(time, key); }
    };

    struct Later {
        bool operator()(const Entry& left, const Entry& right) const {
            return left.time != right.time ? left.time > right.time : left.key > right.key;
        }
    };

    /// A heap.
    std::vector<Entry> events_;
    std::uint64_t scheduled_ = 0;
    Time now_{};
};

} // namespace handset::flash
