// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/page-cache/recording.hpp"

#include "harness/support/json.hpp"

namespace handset {

cache::Recording cache::recording_in(const Json& result) {
    const auto& record = result.at("records").at("page_trace").at(0);
    return {record.at("text").get<std::string>(),
            std::chrono::nanoseconds(record.at("duration_ns").get<std::int64_t>())};
}

} // namespace handset
