// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/memory_usage.hpp"

#include "devices/memory/counters.hpp"

namespace handset {
namespace {

using memory::Seconds;

Readings::Value lifetime_years(const std::optional<Seconds>& lifetime) {
    return lifetime ? Readings::Value(*lifetime / std::chrono::years(1)) : nullptr;
}

} // namespace

void add_memory_usage(Outcome& outcome, const Settings& settings, const event::Mark& begin,
                      const event::Mark& end) {
    namespace of_memory = memory::counter;
    if (end.memory.empty()) {
        return;
    }
    const auto config = memory::Config::from(settings);
    const auto grown = end.memory.since(begin.memory);
    const Seconds elapsed = Seconds(end.time) - Seconds(begin.time);
    const auto add_region = [&](const Counter& name, const memory::RegionConfig& region,
                                const Counter& dynamic, const Counter& idle) {
        const auto& traffic = grown[name];
        outcome.memory.set(name, traffic.value());
        outcome.energy_mj.set(dynamic,
                              1000 * region.dynamic_joules(traffic[of_memory::reads].whole(),
                                                           traffic[of_memory::writes].whole()));
        outcome.energy_mj.set(idle, 1000 * region.idle_watts(region.bytes) * elapsed.count());
    };
    outcome.memory.set(of_memory::cache_misses, grown[of_memory::cache_misses].value());
    add_region(of_memory::dram, config.dram, counter::dram_dynamic, counter::dram_idle);
    if (!config.pcm) {
        return;
    }
    add_region(of_memory::pcm, *config.pcm, counter::pcm_dynamic, counter::pcm_idle);
    const auto hottest = end.memory[of_memory::pcm_hottest_page_writes].whole();
    auto& wear = outcome.memory.member(of_memory::pcm).member(counter::wear);
    wear.set(counter::pages_written, end.memory[of_memory::pcm_pages_written].value());
    wear.set(counter::hottest_page_writes, hottest);
    wear.set(counter::hottest_page_years,
             lifetime_years(memory::projected_lifetime(config, 1, hottest, end.time)));
    wear.set(counter::levelled_years,
             lifetime_years(memory::projected_lifetime(
                 config, config.pcm->bytes / memory::page_bytes,
                 grown[of_memory::pcm][of_memory::writes].whole(), elapsed)));
}

} // namespace handset
