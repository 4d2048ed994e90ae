// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/memory/counters.hpp"

namespace handset::memory {
namespace {

std::string json_member(const Counter& counter, const std::string& value) {
    return '"' + std::string(counter.name) + "\":" + value;
}

std::string json_member(const Counter& counter, std::uint64_t value) {
    return json_member(counter, std::to_string(value));
}

std::string traffic_json(const Traffic& traffic) {
    std::string text;
    for (const auto& field : traffic_fields) {
        text += text.empty() ? '{' : ',';
        text += json_member(field.counter, traffic.*field.member);
    }
    return text + '}';
}

} // namespace

std::string Counters::json() const {
    return '{' + json_member(counter::dram, traffic_json(dram)) + ',' +
           json_member(counter::pcm, traffic_json(pcm)) + ',' +
           json_member(counter::cache_misses, cache_misses) + ',' +
           json_member(counter::pcm_pages_written, pcm_pages_written) + ',' +
           json_member(counter::pcm_hottest_page_writes, pcm_hottest_page_writes) + '}';
}

std::optional<Seconds> projected_lifetime(const Config& config, std::uint64_t pages,
                                          std::uint64_t line_writes, Seconds period) {
    if (line_writes == 0 || config.pcm_endurance == 0) {
        return std::nullopt;
    }
    const auto lines = static_cast<double>(pages * lines_per_page);
    return period * (config.pcm_endurance * lines / static_cast<double>(line_writes));
}

} // namespace handset::memory
