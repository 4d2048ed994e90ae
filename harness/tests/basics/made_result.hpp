// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/result/result.hpp"

namespace handset::test {

/// Of `launch`, with one sample of one app.
inline Result made_result(const std::string& profile, const std::vector<std::string>& with,
                          std::uint64_t seed, double latency_ms, const std::string& app = "notes") {
    Result result{{.profile = profile, .with = with, .seed = seed}, {}, Provenance{}};
    result.outcome.apps[app].latency_ms = result.outcome.latency_ms = Stats::of({latency_ms});
    return result;
}

} // namespace handset::test
