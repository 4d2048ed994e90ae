// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/mechanisms/hybrid-cache/page_trace.hpp"

#include <cstdint>
#include <cstring>
#include <unordered_map>

namespace handset::agent {

std::string page_trace_csv(std::string_view records) {
    // The layout is that of guest-kernel/hybrid-cache/recorder.c.
    constexpr std::uint64_t write_bit = 1;
    constexpr std::uint64_t foreground_bit = 2;
    constexpr unsigned page_shift = 2;

    std::string csv = "page,op,state\n";
    std::unordered_map<std::uint64_t, std::size_t> numbers;
    for (std::uint64_t record = 0; records.size() >= sizeof record;
         records.remove_prefix(sizeof record)) {
        std::memcpy(&record, records.data(), sizeof record);
        csv +=
            std::to_string(numbers.try_emplace(record >> page_shift, numbers.size()).first->second);
        csv += (record & write_bit) != 0 ? ",W" : ",R";
        csv += (record & foreground_bit) != 0 ? ",fg\n" : ",bg\n";
    }
    return csv;
}

} // namespace handset::agent
