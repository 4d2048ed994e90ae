// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <functional>
#include <map>

#include <sys/types.h>

#include "images/agent/files.hpp"

namespace handset::agent {

/// The one place where the agent waits. Meanwhile it reaps children, reads what they write and
/// keeps a timer. Between those it sleeps, so that it takes no time from what it measures.
class Supervisor {
public:
    static constexpr auto forever = std::chrono::nanoseconds::max();

    Supervisor();

    /// `ended` is given the status as a shell would report it.
    void on_exit(pid_t pid, std::function<void(int)> ended);
    /// `take` is given each piece that arrives, until the pipe's end or `forget`.
    void on_output(const Descriptor& pipe, std::function<void(const std::string&)> take);
    /// First hands over what is still in the pipe.
    void forget(const Descriptor& pipe);
    /// Replaces the timer. An empty function stops it.
    void every(std::chrono::nanoseconds period, std::function<void()> tick);

    /// False if the time ran out first.
    bool wait_until(const std::function<bool()>& done, std::chrono::nanoseconds limit = forever);
    void sleep(std::chrono::nanoseconds time);

private:
    struct Reader {
        const Descriptor* pipe;
        std::function<void(const std::string&)> take;
    };

    void wait_once(std::chrono::nanoseconds deadline);
    void reap();

    Descriptor child_signals_;
    std::map<pid_t, std::function<void(int)>> children_;
    std::map<int, Reader> readers_;
    std::function<void()> tick_;
    std::chrono::nanoseconds period_{};
    std::chrono::nanoseconds next_tick_ = forever;
};

} // namespace handset::agent
