// SPDX-License-Identifier: GPL-2.0-or-later
#include <cstdint>
#include <cstdlib>

#include "base/toml_file.hpp"
#include "devices/profiles/profile.hpp"

/// Any bytes are either refused or a profile, which keeps its settings when it is printed and
/// when it is passed to QEMU.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace handset;
    Profile profile;
    try {
        const auto file = parse_toml(std::string(data, data + size), "fuzzed.toml");
        if (file.find("extends") != nullptr) {
            return -1; // it would open any file that the bytes name
        }
        profile = profile_from_toml(file, "fuzzed.toml");
    } catch (const InputError&) {
        return 0;
    }
    const auto printed = profile_from_toml(parse_toml(to_toml(profile), "printed"), "printed");
    if (printed.settings != profile.settings ||
        Settings::parse(profile.settings.serialize()) != profile.settings) {
        std::abort();
    }
    return 0;
}
