// SPDX-License-Identifier: GPL-2.0-or-later
#include <cstdint>
#include <cstdlib>

#include "base/toml_file.hpp"
#include "devices/tests/profiles/small_device.hpp"
#include "harness/runner/grid.hpp"
#include "harness/scenario/scenario.hpp"
#include "harness/support/json.hpp"
#include "harness/support/text.hpp"
#include "harness/tests/support/fuzzed_file.hpp"

namespace handset::test {
namespace {

void unroll_fuzzed_scenario(const std::string& path) {
    static const auto profile = profile_from_toml(parse_toml(two_dies, "two dies"), "two dies");
    Workload workload;
    workload.scenario = path;
    const Scenario scenario(workload);
    static_cast<void>(scenario.packages());
    for (const auto& stage : scenario.stages(profile)) {
        for (const auto& line : split(stage, '\n')) {
            if (!line.empty() && !Json::accept(line)) {
                std::abort();
            }
        }
    }
}

} // namespace
} // namespace handset::test

/// Any bytes are refused, or are a sweep within its limit, or a scenario whose steps are messages.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace handset;
    // Reading the built-in apps for each input would take nearly all the time.
    setenv("HANDSET_ROOT", "/nonexistent", 1); // NOLINT(concurrency-mt-unsafe)
    const std::string text(data, data + size);
    const test::FuzzedFile file(text);
    try {
        if (text.find("profiles") == std::string::npos) {
            test::unroll_fuzzed_scenario(file.path());
        } else if (read_sweep(file.path()).size() > max_experiments) {
            std::abort();
        }
    } catch (const InputError&) {
        return 0;
    }
    return 0;
}
