// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace handset {

struct Event;

/// Something that the guest's kernel did during a timed step.
struct GuestEvent {
    enum class Kind : std::uint8_t {
        task_switch,
        wake_up,
        file_fault,
        reclaim_begins,
        reclaim_ends,
        decompression_begins, ///< a read from zram
        decompression_ends,
    };
    /// What becomes of the thread that a switch takes off its core.
    enum class Leaves : std::uint8_t { runnable, sleeping, blocked };

    std::chrono::nanoseconds time{}; ///< virtual
    Kind kind = Kind::task_switch;
    Leaves leaves = Leaves::runnable;
    bool in_interrupt = false;
    int core = 0;
    int thread = 0; ///< the one on the core; 0 is the idle task
    int other = 0;  ///< the one that is switched to, or woken
    /// The other thread's name, or a fault's inode and page.
    std::string detail = {};
};

const char* to_string(GuestEvent::Kind kind);

/// Decodes the ftrace pages among a run's events.
class GuestTraceReader {
public:
    GuestTraceReader();
    ~GuestTraceReader();

    /// Takes the run's events in order. At a sample, returns what happened during it, in order.
    std::vector<GuestEvent> feed(const Event& event);

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace handset
