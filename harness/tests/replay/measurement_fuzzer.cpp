// SPDX-License-Identifier: GPL-2.0-or-later
#include <cstdint>

#include "harness/calibrate/fio_report.hpp"
#include "harness/calibrate/iozone.hpp"

/// Any bytes are either refused or fio's output or IOzone's or a file of published figures.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace handset;
    const std::string text(data, data + size);
    try {
        const calibrate::Warn warn = [](const std::string&) {};
        input::LineReader lines("fuzzed", text);
        if (text.find("figure") != std::string::npos) {
            calibrate::parse_figures(parse_toml(text, "fuzzed.toml"));
        } else if (text.find("reclen") != std::string::npos) {
            calibrate::read_iozone(lines, warn);
        } else {
            calibrate::read_fio(lines, warn);
        }
    } catch (const InputError&) {
        return 0;
    }
    return 0;
}
