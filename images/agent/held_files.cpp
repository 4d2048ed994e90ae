// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/held_files.hpp"

#include <filesystem>
#include <map>
#include <vector>

#include <glob.h>

#include "images/agent/files.hpp"

namespace handset::agent {
namespace {

/// By their real paths, since sysfs has several names for most files.
std::map<std::filesystem::path, std::string> held_values;

} // namespace

void hold_files(const std::string& pattern, const std::string& value) {
    glob_t matches{};
    glob(pattern.c_str(), GLOB_NOCHECK, nullptr, &matches);
    const std::vector<std::string> paths(matches.gl_pathv, matches.gl_pathv + matches.gl_pathc);
    globfree(&matches);
    for (const auto& path : paths) {
        write_file(path, value);
        held_values[std::filesystem::canonical(path)] = value;
    }
}

void write_unless_held(const std::string& path, const std::string& value) {
    const auto held = held_values.empty()
                          ? held_values.end()
                          : held_values.find(std::filesystem::weakly_canonical(path));
    write_file(path, held == held_values.end() ? value : held->second);
}

} // namespace handset::agent
