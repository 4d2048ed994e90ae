// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/outcome.hpp"

#include <stdexcept>

#include "devices/flash/counter_list.hpp"
#include "devices/memory/counters.hpp"

namespace handset {
namespace {

double gain_of(const event::Counters& counters, const std::string& name) {
    const auto found = counters.find(name);
    return found == counters.end() ? 0 : static_cast<double>(found->second);
}

} // namespace

std::vector<ListedCounter> result_counters() {
    std::vector<ListedCounter> list;
    const auto add = [&list](const std::string& group, std::initializer_list<Counter> counters) {
        for (const auto& one : counters) {
            list.push_back({group + '.' + std::string(one.name), one});
        }
    };
    for (const auto& [path, one] : flash::counter::all()) {
        list.push_back({"storage." + path, one});
    }
    add("memory", {counter::guest, counter::kills, memory::counter::cache_misses});
    for (const auto& region : {memory::counter::dram, memory::counter::pcm}) {
        add("memory", {region});
        for (const auto& field : memory::traffic_fields) {
            add("memory." + std::string(region.name), {field.counter});
        }
    }
    add("memory.pcm", {counter::wear});
    add("memory.pcm.wear", {counter::pages_written, counter::hottest_page_writes,
                            counter::hottest_page_years, counter::levelled_years});
    add("energy_mj", {counter::flash_energy, counter::dram_dynamic, counter::dram_idle,
                      counter::pcm_dynamic, counter::pcm_idle, counter::total_energy});
    return list;
}

double Sample::guest(const std::string& counter) const {
    return gain_of(growth.guest, counter);
}

double Sample::of_mechanism(const std::string& mechanism, const std::string& counter) const {
    const auto found = growth.mechanisms.find(mechanism);
    return found == growth.mechanisms.end() ? 0 : gain_of(found->second, counter);
}

const Stats* AppOutcome::series(const std::string& name) const {
    return name == latency_series ? &latency_ms : other_series.find(name + "_ms");
}

std::vector<Sample> Outcome::samples_of(const std::string& series) const {
    auto chosen = samples;
    std::erase_if(chosen, [&series](const Sample& sample) { return sample.series != series; });
    return chosen;
}

const std::vector<Record>& Outcome::recorded(const std::string& list) const {
    const auto* found = records.find(list);
    if (found == nullptr) {
        throw std::runtime_error("the run recorded no " + list);
    }
    return *found;
}

} // namespace handset
