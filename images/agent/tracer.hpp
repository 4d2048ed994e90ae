// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <list>

#include "images/agent/files.hpp"
#include "images/agent/link.hpp"
#include "images/agent/supervisor.hpp"

namespace handset::agent {

/// Records scheduling, faults and reclaim during timed steps, in an ftrace instance of its own. The
/// ring buffer's pages go to the harness as they are, so the guest spends no time on reading them.
class Tracer {
public:
    Tracer(Link& link, Supervisor& supervisor) : link_(link), supervisor_(supervisor) {}

    /// Takes the buffers' memory. Without this, or in a kernel without ftrace, nothing is recorded.
    void set_up();
    void start();
    /// Sends what was recorded.
    void stop();

private:
    void enable(const std::string& event, const std::string& filter = {});
    void drain(const Descriptor& buffer, std::int64_t core, std::string pages);

    Link& link_;
    Supervisor& supervisor_;
    Descriptor switch_;
    std::list<Descriptor> buffers_; ///< one a core
    bool traces_zram_ = false;
};

} // namespace handset::agent
