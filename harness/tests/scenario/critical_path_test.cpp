// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/critical_path.hpp"

#include <gtest/gtest.h>

#include <random>

namespace handset {
namespace {

using namespace std::chrono_literals;
using Leaves = GuestEvent::Leaves;
using Traced = GuestEvent::Kind;
using std::chrono::nanoseconds;

constexpr int idle = 0;

GuestEvent switches(nanoseconds time, int core, int from, Leaves leaves, int to) {
    return {time, Traced::task_switch, leaves, false, core, from, to};
}

GuestEvent runs(nanoseconds time, int core, int thread) {
    return switches(time, core, idle, Leaves::runnable, thread);
}

GuestEvent wakes(nanoseconds time, int core, int waker, int thread) {
    return {time, Traced::wake_up, {}, false, core, waker, thread};
}

GuestEvent interrupt_wakes(nanoseconds time, int thread, int interrupted = idle) {
    return {time, Traced::wake_up, {}, true, 0, interrupted, thread};
}

TEST(CriticalPath, FollowsAChildThroughAReadAndAWaitForACore) {
    const auto path = critical_path(
        {wakes(1ms, 0, 1, 2), switches(2ms, 0, 1, Leaves::sleeping, idle), runs(3ms, 1, 2),
         switches(10ms, 1, 2, Leaves::blocked, idle), interrupt_wakes(30ms, 2), runs(34ms, 1, 2),
         wakes(40ms, 1, 2, 1), runs(41ms, 0, 1)},
        1, 0ms, 43ms);
    EXPECT_EQ(path.computing.at(0), 2ms + 2ms);
    EXPECT_EQ(path.computing.at(1), 7ms + 6ms);
    EXPECT_EQ(path.waiting_for_core, 1ms + 4ms + 1ms);
    EXPECT_EQ(path.waiting_for_device, 20ms);
    EXPECT_EQ(path.sleeping, 0ms);
}

TEST(CriticalPath, DoesNotBlameTheThreadThatAnInterruptCameUpon) {
    const auto path =
        critical_path({switches(1ms, 0, 1, Leaves::sleeping, 7), interrupt_wakes(9ms, 1, 7),
                       switches(9ms, 0, 7, Leaves::runnable, 1)},
                      1, 0ms, 10ms);
    EXPECT_EQ(path.sleeping, 8ms);
    EXPECT_EQ(path.computing.at(0), 2ms);
}

TEST(CriticalPath, AnIdleWorkerThatFinishesAReadWaitsForTheDevice) {
    const auto path =
        critical_path({switches(1ms, 0, 1, Leaves::blocked, idle), interrupt_wakes(6ms, 9),
                       runs(6ms, 1, 9), wakes(8ms, 1, 9, 1), runs(8ms, 0, 1)},
                      1, 0ms, 8ms);
    EXPECT_EQ(path.waiting_for_device, 5ms);
    EXPECT_EQ(path.computing.at(1), 2ms);
}

TEST(CriticalPath, TheFirstThreadKeepsWaitingThroughATimerOfItsOwn) {
    const auto path = critical_path(
        {wakes(0ms, 0, 1, 2), runs(0ms, 1, 2), switches(1ms, 0, 1, Leaves::sleeping, idle),
         interrupt_wakes(5ms, 1), runs(5ms, 0, 1), switches(6ms, 0, 1, Leaves::sleeping, idle),
         wakes(9ms, 1, 2, 1), runs(9ms, 0, 1)},
        1, 0ms, 9ms);
    EXPECT_EQ(path.computing.at(1), 4ms + 3ms);
    EXPECT_EQ(path.sleeping, 0ms);
}

TEST(CriticalPath, DecompressionGoesOnAfterAPreemption) {
    const auto path = critical_path({{1ms, Traced::decompression_begins, {}, false, 0, 1},
                                     switches(2ms, 0, 1, Leaves::runnable, 5),
                                     switches(5ms, 0, 5, Leaves::sleeping, 1),
                                     {7ms, Traced::decompression_ends, {}, false, 0, 1},
                                     {8ms, Traced::reclaim_begins, {}, false, 0, 1},
                                     {12ms, Traced::reclaim_ends, {}, false, 0, 1}},
                                    1, 0ms, 12ms);
    EXPECT_EQ(path.decompressing, 3ms);
    EXPECT_EQ(path.waiting_for_core, 3ms);
    EXPECT_EQ(path.reclaiming, 4ms);
    EXPECT_EQ(path.computing.at(0), 2ms);
}

TEST(CriticalPath, PartsAddUpEvenIfTheEventsMakeNoSense) {
    std::mt19937 random(1);
    for (int trial = 0; trial < 200; ++trial) {
        std::vector<GuestEvent> events;
        nanoseconds time{};
        for (int count = 0; count < 60; ++count) {
            const auto below = [&](unsigned limit) { return static_cast<int>(random() % limit); };
            time += nanoseconds(below(4));
            events.push_back({time, static_cast<Traced>(below(2) == 0 ? below(2) : below(7)),
                              static_cast<Leaves>(below(3)), below(4) == 0, below(2), below(4),
                              below(4)});
        }
        const auto path = critical_path(events, 1, 5ns, time + 5ns);
        auto total = path.decompressing + path.reclaiming + path.waiting_for_core +
                     path.waiting_for_device + path.sleeping;
        for (const auto& core : path.computing) {
            total += core.second;
        }
        ASSERT_EQ(total, time) << "trial " << trial;
    }
}

} // namespace
} // namespace handset
