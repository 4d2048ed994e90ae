// SPDX-License-Identifier: GPL-2.0-or-later
#include <cstdint>

#include "harness/calibrate/benchmark.hpp"

/// Any bytes are either refused or fio's JSON or a file of published figures.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace handset;
    const std::string text(data, data + size);
    try {
        if (text.starts_with('{')) {
            calibrate::parse_fio_json(text, "fuzzed.json");
        } else {
            calibrate::parse_figures(parse_toml(text, "fuzzed.toml"));
        }
    } catch (const InputError&) {
        return 0;
    }
    return 0;
}
