// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/memory_usage.hpp"

#include "devices/memory/counters.hpp"
#include "harness/support/json.hpp"

namespace handset {
namespace {

using memory::Seconds;

Seconds time_of_mark(const Json& mark) {
    return std::chrono::nanoseconds(mark.at("time_ns").get<std::int64_t>());
}

std::uint64_t growth_of(const std::string& name, const Json& before, const Json& after) {
    return after.at(name).get<std::uint64_t>() - before.at(name).get<std::uint64_t>();
}

Json lifetime_years(const std::optional<Seconds>& lifetime) {
    return lifetime ? Json(*lifetime / std::chrono::years(1)) : Json();
}

/// Returns the region's traffic.
memory::Traffic add_region_usage(Json& result, const std::string& name,
                                 const memory::RegionConfig& region, const Json& begin,
                                 const Json& end) {
    memory::Traffic traffic;
    for (const auto& field : memory::traffic_fields) {
        const std::string counter(field.name);
        traffic.*field.member =
            growth_of(counter, begin.at("memory").at(name), end.at("memory").at(name));
        result["memory"][name][counter] = traffic.*field.member;
    }
    const auto elapsed = time_of_mark(end) - time_of_mark(begin);
    auto& energy = result["energy_mj"];
    energy[name + "_dynamic"] = 1000 * region.dynamic_joules(traffic.reads, traffic.writes);
    energy[name + "_idle"] = 1000 * region.idle_watts(region.bytes) * elapsed.count();
    return traffic;
}

} // namespace

void add_memory_usage(Json& result, const Settings& settings, const Json& begin, const Json& end) {
    if (!end.contains("memory")) {
        return;
    }
    const auto config = memory::Config::from(settings);
    const auto& counters = end.at("memory");
    result["memory"]["cache_misses"] = growth_of("cache_misses", begin.at("memory"), counters);
    add_region_usage(result, "dram", config.dram, begin, end);
    if (!config.pcm) {
        return;
    }
    const auto traffic = add_region_usage(result, "pcm", *config.pcm, begin, end);
    const auto hottest = counters.at("pcm_hottest_page_writes").get<std::uint64_t>();
    auto& wear = result["memory"]["pcm"]["wear"];
    wear["pages_written"] = counters.at("pcm_pages_written");
    wear["hottest_page_writes"] = hottest;
    wear["hottest_page_years"] =
        lifetime_years(memory::projected_lifetime(config, 1, hottest, time_of_mark(end)));
    wear["levelled_years"] = lifetime_years(
        memory::projected_lifetime(config, config.pcm->bytes / memory::page_bytes, traffic.writes,
                                   time_of_mark(end) - time_of_mark(begin)));
}

} // namespace handset
