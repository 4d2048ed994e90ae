// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/critical_path.hpp"

#include <algorithm>

namespace handset {
namespace {

using std::chrono::nanoseconds;

enum class Doing { computing, decompressing, reclaiming, runnable, sleeping, blocked };

/// It lasts until the thread's next one.
struct Activity {
    nanoseconds start;
    Doing doing;
    int core = 0;
    int woken_by = 0; ///< 0 for an interrupt
};

class ThreadHistory {
public:
    [[nodiscard]] const std::vector<Activity>& activities() const { return activities_; }

    /// Any event shows that its thread is on the core.
    void seen_running(const GuestEvent& event) {
        if (activities_.empty()) {
            activities_.push_back({nanoseconds::min(), work_, event.core});
        }
    }

    void takes_core(const GuestEvent& event) {
        if (activities_.empty()) {
            activities_.push_back({nanoseconds::min(), Doing::runnable});
        } else if (asleep()) {
            // Its wake-up came as it was going to sleep, before the switch.
            activities_.back().doing = Doing::runnable;
        }
        activities_.push_back({event.time, work_, event.core});
    }

    void leaves_core(const GuestEvent& event) {
        using Leaves = GuestEvent::Leaves;
        activities_.push_back({event.time, event.leaves == Leaves::runnable  ? Doing::runnable
                                           : event.leaves == Leaves::blocked ? Doing::blocked
                                                                             : Doing::sleeping});
    }

    void is_woken(const GuestEvent& event) {
        if (activities_.empty()) {
            activities_.push_back({nanoseconds::min(), Doing::sleeping});
        }
        if (asleep()) {
            activities_.back().woken_by = event.in_interrupt ? 0 : event.thread;
            activities_.push_back({event.time, Doing::runnable});
        }
    }

    void turns_to(Doing work, const GuestEvent& event) {
        work_ = work;
        activities_.push_back({event.time, work, event.core});
    }

private:
    [[nodiscard]] bool asleep() const { return activities_.back().doing >= Doing::sleeping; }

    std::vector<Activity> activities_;
    Doing work_ = Doing::computing;
};

std::map<int, ThreadHistory> thread_histories(const std::vector<GuestEvent>& events) {
    using Kind = GuestEvent::Kind;
    std::map<int, ThreadHistory> threads;
    for (const auto& event : events) {
        auto& thread = threads[event.thread];
        thread.seen_running(event);
        if (event.kind == Kind::task_switch) {
            thread.leaves_core(event);
            threads[event.other].takes_core(event);
        } else if (event.kind == Kind::wake_up) {
            threads[event.other].is_woken(event);
        } else if (event.kind == Kind::reclaim_begins) {
            thread.turns_to(Doing::reclaiming, event);
        } else if (event.kind == Kind::decompression_begins) {
            thread.turns_to(Doing::decompressing, event);
        } else if (event.kind != Kind::file_fault) {
            thread.turns_to(Doing::computing, event);
        }
    }
    return threads;
}

/// A stretch of a thread's time that is still to be explained.
struct Stretch {
    int thread;
    nanoseconds begin;
    nanoseconds end;
    bool someone_blocked;
};

/// The thread that ended the last of these sleeps that a thread ended, or 0.
int last_waker(const std::vector<Activity>& activities) {
    const auto last = std::find_if(activities.rbegin(), activities.rend(), [](const auto& one) {
        return one.doing == Doing::sleeping && one.woken_by != 0;
    });
    return last == activities.rend() ? 0 : last->woken_by;
}

void account_for(const Activity& activity, const Stretch& part, PathTimes& times,
                 std::vector<Stretch>& pending) {
    const auto length = part.end - part.begin;
    const bool blocked = part.someone_blocked || activity.doing == Doing::blocked;
    if (activity.doing == Doing::computing) {
        times.computing[activity.core] += length;
    } else if (activity.doing == Doing::decompressing) {
        times.decompressing += length;
    } else if (activity.doing == Doing::reclaiming) {
        times.reclaiming += length;
    } else if (activity.doing == Doing::runnable) {
        times.waiting_for_core += length;
    } else if (activity.woken_by != 0) {
        pending.push_back({activity.woken_by, part.begin, part.end, blocked});
    } else {
        (blocked ? times.waiting_for_device : times.sleeping) += length;
    }
}

} // namespace

PathTimes critical_path(const std::vector<GuestEvent>& events, int thread, nanoseconds begin,
                        nanoseconds end) {
    auto threads = thread_histories(events);
    threads[thread].seen_running({});
    PathTimes times;
    int awaited = last_waker(threads[thread].activities());
    // A waker was awake at the wake-up, so each link of a chain ends earlier. Events that were lost
    // could break that, and the limit keeps such a chain from going round for ever.
    auto links_left = 1000 * (events.size() + 1);
    for (std::vector<Stretch> pending{{thread, begin, end, false}}; !pending.empty();) {
        auto stretch = pending.back();
        pending.pop_back();
        if (links_left == 0) {
            times.sleeping += stretch.end - stretch.begin;
            continue;
        }
        --links_left;
        const auto& activities = threads.at(stretch.thread).activities();
        auto activity = std::ranges::lower_bound(activities, stretch.end, {}, &Activity::start);
        while (stretch.end > stretch.begin) {
            auto part = stretch;
            part.begin = std::max((--activity)->start, stretch.begin);
            auto doing = *activity;
            if (awaited != 0 && doing.doing == Doing::sleeping) {
                doing.woken_by = awaited;
            }
            if (part.end > part.begin) {
                account_for(doing, part, times, pending);
            }
            stretch.end = part.begin;
        }
        awaited = 0; // It holds for the first stretch alone.
    }
    return times;
}

} // namespace handset
