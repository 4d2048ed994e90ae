// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <string>

#include "images/agent/hosted_app.hpp"
#include "images/agent/link.hpp"
#include "images/agent/mechanism_set.hpp"
#include "images/agent/tracer.hpp"

namespace handset::agent {

/// Times steps, and reports how the guest's counters grew. Counters are read outside the marks.
class Sampler {
public:
    Sampler(Link& link, Supervisor& supervisor, MechanismSet& mechanisms)
        : link_(link), mechanisms_(mechanisms), tracer_(link, supervisor) {}

    /// From now on, samples come with the trace that explains them.
    void explain() { tracer_.set_up(); }

    /// From now on, a launch's sample comes with what the app printed.
    void keep_output() { keeps_output_ = true; }
    [[nodiscard]] bool keeps_output() const { return keeps_output_; }

    /// Passes a mark on. "measure begin" and "measure end" enclose all that is reported.
    void mark(const std::string& label);
    void count_kill() { ++kills_; }

    /// Runs `timed` between two marks, and then `afterwards`, which returns the app's answer.
    void sample(const HostedApp& app, event::SampleKind kind, const step::Timed& step,
                const std::function<void()>& timed, const std::function<std::string()>& afterwards);

private:
    [[nodiscard]] static Counters read_guest(const std::string& cgroup);
    [[nodiscard]] event::Growth growth_since(const event::Growth& before,
                                             const Counters& guest) const;

    Link& link_;
    MechanismSet& mechanisms_;
    Tracer tracer_;
    bool measuring_ = false;
    bool keeps_output_ = false;
    event::Growth at_start_;
    std::int64_t kills_ = 0;
};

} // namespace handset::agent
