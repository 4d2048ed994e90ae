// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/timeline.hpp"

#include <array>

namespace handset::flash {

std::string_view name_of(Activity activity) {
    static constexpr auto names = std::to_array<std::string_view>(
        {"read", "program", "read_ahead", "mapping_read", "mapping_program", "collection_read",
         "collection_program", "folding_read", "folding_program", "erase", "collection", "folding",
         "queue_depth"});
    static_assert(names.size() == static_cast<std::size_t>(Activity::queue_depth) + 1);
    return names.at(static_cast<std::size_t>(activity));
}

std::string to_json(std::span<const Span> timeline) {
    std::string json = "[";
    for (const Span& span : timeline) {
        json.append(json.size() == 1 ? "[\"" : ",[\"").append(name_of(span.activity));
        json.append("\",").append(std::to_string(span.value));
        json.append(",").append(std::to_string(span.start.count()));
        json.append(",").append(std::to_string(span.end.count())).append("]");
    }
    return json + ']';
}

} // namespace handset::flash
