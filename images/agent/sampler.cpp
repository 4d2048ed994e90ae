// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/sampler.hpp"

namespace handset::agent {
namespace {

Counters counter_growth(const Counters& before, Counters after) {
    for (auto& [name, count] : after) {
        const auto earlier = before.find(name);
        count -= earlier == before.end() ? 0 : earlier->second;
    }
    return after;
}

/// Most of /proc/vmstat's "nr_" lines are levels and not counts.
bool is_level(const std::string& name) {
    return name == "workingset_nodes" ||
           (name.starts_with("nr_") && name != "nr_dirtied" && name != "nr_written");
}

/// The time for which some task was stalled on each resource, where the kernel counts it.
void add_pressure(Counters& counters) {
    constexpr std::string_view total = "total=";
    for (const std::string resource : {"cpu", "io", "memory"}) {
        if (exists("/proc/pressure/" + resource)) {
            const auto text = read_file("/proc/pressure/" + resource);
            counters["psi_" + resource + "_us"] =
                std::stoll(text.substr(text.find(total) + total.size()));
        }
    }
}

} // namespace

Counters Sampler::read_guest(const std::string& cgroup) {
    auto counters = read_counters("/proc/vmstat");
    std::erase_if(counters, [](const auto& entry) { return is_level(entry.first); });
    counters["ctxt"] = read_counters("/proc/stat").at("ctxt");
    counters["cpu_us"] = read_counters(cgroup + "/cpu.stat").at("usage_usec");
    add_pressure(counters);
    return counters;
}

event::Growth Sampler::growth_since(const event::Growth& before, const Counters& guest) const {
    auto grown = counter_growth(before.guest, guest);
    std::erase_if(grown, [](const auto& entry) {
        const auto& name = entry.first;
        return entry.second == 0 && name != "pgmajfault" && name != "pswpin" && name != "pswpout";
    });
    auto mechanisms = mechanisms_.counters();
    for (auto& [name, counters] : mechanisms) {
        if (const auto earlier = before.mechanisms.find(name); earlier != before.mechanisms.end()) {
            counters = counter_growth(earlier->second, counters);
        }
    }
    return {grown, mechanisms};
}

void Sampler::mark(const std::string& label) {
    const std::string everything = "/sys/fs/cgroup";
    if (label == event::measure_begins) {
        mechanisms_.tell(&Mechanism::measure_begins);
        at_start_ = {read_guest(everything), mechanisms_.counters()};
        kills_ = 0;
        measuring_ = true;
    }
    link_.mark(label);
    if (label == event::measure_ends && std::exchange(measuring_, false)) {
        link_.send(event::Totals{growth_since(at_start_, read_guest(everything)), kills_});
        mechanisms_.tell(&Mechanism::measure_ends);
    }
}

void Sampler::sample(const HostedApp& app, event::SampleKind kind, const step::Timed& step,
                     const std::function<void()>& timed,
                     const std::function<std::string()>& afterwards) {
    const auto begin_label = event::sample_begins + app.key;
    const auto end_label = event::sample_ends + app.key;
    const event::Growth before{read_guest(app.cgroup), mechanisms_.counters()};
    const bool reported = measuring_ && step.measured;
    if (reported) {
        tracer_.start();
    }
    const auto began = now();
    link_.mark(begin_label);
    timed();
    link_.mark(end_label);
    if (reported) {
        tracer_.stop();
    }
    const auto guest = read_guest(app.cgroup);
    const auto answer = afterwards();
    if (reported) {
        link_.send(
            event::Sample{app.name, kind, step.series, answer, began, growth_since(before, guest)},
            keeps_output_ && !app.resident ? app.output() : "");
    }
}

} // namespace handset::agent
