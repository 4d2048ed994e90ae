// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/profiles/profile.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

#include <fmt/core.h>

#include "base/toml_file.hpp"
#include "base/units.hpp"

namespace handset {
namespace {

std::string_view table_of(std::string_view key) {
    return key.substr(0, key.rfind('.'));
}

std::string key_line(const Key& key, const Origin& origin) {
    const bool quoted = has_unit(key.quantity) || key.quantity == Quantity::text;
    const auto assignment = fmt::format("{} = {}", key.name.substr(key.name.rfind('.') + 1),
                                        quoted ? toml_string(origin.written) : origin.written);
    if (origin.basis == Basis::given) {
        return assignment + '\n';
    }
    return fmt::format("{:<33} # {}{}{}\n", assignment, to_string(origin.basis),
                       origin.source.empty() ? "" : ": ", origin.source);
}

} // namespace

std::string_view to_string(Basis basis) {
    constexpr auto names =
        std::to_array<std::string_view>({"given", "published", "fitted", "assumed"});
    return names.at(static_cast<std::size_t>(basis));
}

std::vector<std::uint32_t> Profile::core_mips() const {
    std::vector<std::uint32_t> speeds;
    for (const auto& cluster : clusters) {
        speeds.insert(speeds.end(), cluster.cores, cluster.mips());
    }
    return speeds;
}

void Profile::refuse(const SettingError& error) const {
    const auto origin = origins.find(error.key());
    if (origin == origins.end()) {
        throw InputError(fmt::format("{}: {}", name, error.what()));
    }
    const auto& where = origin->second.where;
    throw InputError(where.starts_with(name + ':')
                         ? fmt::format("{}: {}", where, error.what())
                         : fmt::format("{}: {} (in the profile {})", where, error.what(), name));
}

std::string to_toml(const Profile& profile) {
    std::vector<std::string_view> tables;
    std::map<std::string_view, std::string> bodies;
    for (const auto& key : profile_keys()) {
        const auto origin = profile.origins.find(key.name);
        if (origin == profile.origins.end()) {
            continue;
        }
        if (!bodies.contains(table_of(key.name))) {
            tables.push_back(table_of(key.name));
        }
        bodies[table_of(key.name)] += key_line(key, origin->second);
    }
    auto text = fmt::format("version = {}\n", profile_format_version);
    if (!profile.description.empty()) {
        text += fmt::format("description = {}\n", toml_string(profile.description));
    }
    for (const auto table : tables) {
        text += fmt::format("\n[{}]\n{}", table, bodies[table]);
    }
    return text;
}

std::filesystem::path builtin_profile_folder() {
    const char* root = std::getenv("HANDSET_ROOT");
    return std::filesystem::path(root != nullptr ? root : ".") / "devices/profiles";
}

std::vector<std::string> builtin_profile_names() {
    std::vector<std::string> names;
    std::error_code absent;
    for (const auto& file : std::filesystem::directory_iterator(builtin_profile_folder(), absent)) {
        if (file.path().extension() == ".toml") {
            names.push_back(file.path().stem());
        }
    }
    std::ranges::sort(names);
    return names;
}

} // namespace handset
