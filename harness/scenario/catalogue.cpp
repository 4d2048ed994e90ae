// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/scenario/catalogue.hpp"

#include <algorithm>

#include "base/spelling.hpp"
#include "harness/scenario/scenario.hpp"
#include "harness/support/files.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

std::map<std::string, std::filesystem::path> shipped_toml_files(const std::string& folder) {
    std::map<std::string, std::filesystem::path> files;
    std::error_code no_such_folder;
    for (const auto& entry :
         std::filesystem::directory_iterator(resource("images") / folder, no_such_folder)) {
        if (entry.path().extension() == ".toml") {
            files[entry.path().stem()] = entry.path();
        }
    }
    return files;
}

TomlValue without_version(TomlValue file) {
    file.require_version(scenario_format_version);
    std::erase_if(file.children, [](const TomlValue& member) { return member.name == "version"; });
    return file;
}

TomlValue read_versioned_toml(const std::filesystem::path& path) {
    return without_version(read_toml_file(path));
}

template <typename Map>
std::vector<std::string> keys_of(const Map& map) {
    std::vector<std::string> keys;
    keys.reserve(map.size());
    for (const auto& entry : map) {
        keys.push_back(entry.first);
    }
    return keys;
}

} // namespace

std::vector<std::string> builtin_scenario_names() {
    return keys_of(shipped_toml_files("scenarios"));
}

std::vector<std::string> builtin_app_names() {
    return keys_of(scenario::read_builtin_apps());
}

std::vector<std::string> mechanism_names() {
    return keys_of(scenario::read_mechanisms());
}

std::string catalogue_digest() {
    std::string sum;
    for (const auto* folder : {"apps", "residents", "mechanisms"}) {
        for (const auto& [name, path] : shipped_toml_files(folder)) {
            sum = digest({sum, name, read_file(path)});
        }
    }
    return sum;
}

namespace scenario {

TomlValue read_scenario(const std::string& name_or_path, const std::optional<std::string>& text) {
    const auto builtin = shipped_toml_files("scenarios");
    const auto found = builtin.find(name_or_path);
    if (!text && found == builtin.end() && !std::filesystem::exists(name_or_path) &&
        name_or_path.find_first_of("./") == std::string::npos) {
        const auto names = keys_of(builtin);
        throw InputError("there is no scenario " + quote_for_message(name_or_path) +
                         did_you_mean(name_or_path, {names.begin(), names.end()}));
    }
    auto file =
        text ? without_version(parse_toml(*text, name_or_path))
             : read_versioned_toml(found == builtin.end() ? name_or_path : found->second.string());
    file.allow_only({"description", "apps", "app", "packages", "parameters", "profile", "prepare",
                     "setup", "learn", "measure"});
    return file;
}

void check_app_fields(const TomlValue& app) {
    app.allow_only({"description", "command", "expect", "environment", "folder", "timeout",
                    "resident", "service", "parameters", "extends", "packages", "hints"});
}

Catalogue read_builtin_apps() {
    Catalogue apps;
    for (const auto* folder : {"apps", "residents"}) {
        for (const auto& [name, path] : shipped_toml_files(folder)) {
            check_app_fields(apps[name] = read_versioned_toml(path));
        }
    }
    return apps;
}

Catalogue read_mechanisms() {
    Catalogue mechanisms;
    for (const auto& entry : shipped_toml_files("mechanisms")) {
        for (const auto file = read_versioned_toml(entry.second);
             const auto& table : file.table()) {
            table.allow_only(
                {"description", "agent", "learning_runs", "excludes", "requires", "settings"});
            mechanisms[table.name] = table;
        }
    }
    return mechanisms;
}

std::vector<std::string_view> names_in(const Catalogue& catalogue) {
    std::vector<std::string_view> names;
    for (const auto& entry : catalogue) {
        names.emplace_back(entry.first);
    }
    return names;
}

TomlValue member_table(const TomlValue& table, std::string_view name) {
    if (const auto* member = table.find(name)) {
        static_cast<void>(member->table());
        return *member;
    }
    TomlValue empty;
    empty.name = name;
    return empty;
}

void put_member(TomlValue& table, TomlValue member) {
    const auto same = std::ranges::find(table.children, member.name, &TomlValue::name);
    if (same == table.children.end()) {
        table.children.push_back(std::move(member));
    } else {
        *same = std::move(member);
    }
}

} // namespace scenario
} // namespace handset
