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

} // namespace

Counters Sampler::read_guest(const std::string& cgroup) {
    auto counters = read_counters("/proc/vmstat");
    std::erase_if(counters, [](const auto& entry) { return is_level(entry.first); });
    counters["ctxt"] = read_counters("/proc/stat").at("ctxt");
    counters["cpu_us"] = read_counters(cgroup + "/cpu.stat").at("usage_usec");
    return counters;
}

Fields Sampler::growth_since(const Reading& before, const Counters& guest) const {
    auto grown = counter_growth(before.guest, guest);
    std::erase_if(grown, [](const auto& entry) {
        const auto& name = entry.first;
        return entry.second == 0 && name != "pgmajfault" && name != "pswpin" && name != "pswpout";
    });
    Fields mechanisms;
    for (const auto& [name, counters] : mechanisms_.counters()) {
        const auto earlier = before.mechanisms.find(name);
        mechanisms.set(name, earlier == before.mechanisms.end()
                                 ? counters
                                 : counter_growth(earlier->second, counters));
    }
    return Fields().set("guest", grown).set("mechanisms", mechanisms);
}

void Sampler::mark(const std::string& label) {
    const std::string everything = "/sys/fs/cgroup";
    if (label == "measure begin") {
        mechanisms_.tell(&Mechanism::measure_begins);
        at_start_ = {read_guest(everything), mechanisms_.counters()};
        kills_ = 0;
        measuring_ = true;
    }
    link_.mark(label);
    if (label == "measure end" && std::exchange(measuring_, false)) {
        link_.send("totals", growth_since(at_start_, read_guest(everything)).set("kills", kills_));
        mechanisms_.tell(&Mechanism::measure_ends);
    }
}

void Sampler::sample(const App& app, std::string_view kind, const Fields& step,
                     const std::function<void()>& timed,
                     const std::function<std::string()>& afterwards) {
    const auto begin_label = "begin " + app.key;
    const auto end_label = "end " + app.key;
    const Reading before{read_guest(app.cgroup), mechanisms_.counters()};
    const bool reported = measuring_ && step.flag("measured", true);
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
        link_.send("sample", growth_since(before, guest)
                                 .set("app", app.name)
                                 .set("kind", kind)
                                 .set("monotonic_ns", began.count())
                                 .set("series", step.text("series", "latency"))
                                 .set("answer", answer));
    }
}

} // namespace handset::agent
