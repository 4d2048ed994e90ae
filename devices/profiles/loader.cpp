// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>

#include <fmt/format.h>

#include "base/spelling.hpp"
#include "base/toml_file.hpp"
#include "base/units.hpp"
#include "devices/flash/config.hpp"
#include "devices/memory/config.hpp"
#include "devices/profiles/clusters.hpp"
#include "devices/profiles/profile.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

/// A comment such as "fitted: fio on a Pixel 6" marks its value, or each value of its table.
Origin mark_of(const TomlValue& value, Origin inherited) {
    const std::string_view comment = value.comment;
    const auto colon = comment.find(':');
    for (const auto basis : {Basis::published, Basis::fitted, Basis::assumed}) {
        if (trim(comment.substr(0, colon)) == to_string(basis)) {
            const auto source = colon == std::string_view::npos ? "" : comment.substr(colon + 1);
            inherited = {basis, std::string(trim(source)), {}, {}};
        }
    }
    inherited.where = value.where;
    return inherited;
}

bool is_profile_table(const std::string& name) {
    return std::ranges::any_of(profile_keys(), [prefix = name + '.'](const Key& key) {
        return key.name.starts_with(prefix);
    });
}

[[noreturn]] void refuse_unknown_key(const TomlValue& value) {
    if (is_profile_table(value.key)) {
        value.fail("is a table, not a value");
    }
    std::vector<std::string_view> names{"extends", "description", "version"};
    std::vector<std::string_view> in_another_table;
    for (const auto& key : profile_keys()) {
        names.push_back(key.name);
        if (key.name.ends_with('.' + value.name)) {
            in_another_table.push_back(key.name);
        }
    }
    if (value.name == "extends") {
        value.fail("unknown key; extends belongs at the top of a file, before any table");
    }
    value.fail("unknown key" +
               did_you_mean(value.key, in_another_table.empty() ? names : in_another_table));
}

std::string checked_choice(const TomlValue& value, const Key& key) {
    if (key.choices.empty()) {
        if (value.text().find('\n') != std::string::npos) {
            value.fail("must be one line");
        }
        return value.text();
    }
    std::vector<std::string_view> choices;
    for (auto rest = key.choices; !rest.empty();) {
        const auto choice = rest.substr(0, rest.find(','));
        rest.remove_prefix(std::min(rest.size(), choice.size() + 1));
        choices.push_back(trim(choice));
        if (equal_ignoring_case(choices.back(), trim(value.written))) {
            return std::string(choices.back());
        }
    }
    value.fail(fmt::format("{} is not one of {}", quote_for_message(value.written),
                           fmt::join(choices, ", ")));
}

void apply_value(const TomlValue& value, const Origin& table_mark, Profile& profile) {
    auto origin = mark_of(value, table_mark);
    const auto* key = find_profile_key(value.key);
    if (key == nullptr) {
        if (value.kind != TomlValue::Kind::table ||
            (value.children.empty() && !is_profile_table(value.key))) {
            refuse_unknown_key(value);
        }
        for (const auto& member : value.children) {
            apply_value(member, member.kind == TomlValue::Kind::table ? Origin{} : origin, profile);
        }
        return;
    }
    if (key->quantity == Quantity::text) {
        origin.written = checked_choice(value, *key);
        profile.settings.set(key->name, origin.written);
    } else {
        const double number = value.quantity(key->quantity);
        profile.settings.set(key->name, number);
        origin.written = has_unit(key->quantity) || value.kind == TomlValue::Kind::number
                             ? std::string(trim(value.written))
                         : key->quantity == Quantity::boolean
                             ? format_quantity(number, key->quantity)
                             : fmt::format("{}", number);
    }
    profile.origins.insert_or_assign(value.key, origin);
}

/// A built-in name wins over a file of the same name, which "./NAME" reaches.
fs::path find_profile_file(const std::string& name, const fs::path& folder) {
    const auto builtins = builtin_profile_names();
    if (std::ranges::find(builtins, name) != builtins.end()) {
        return builtin_profile_folder() / (name + ".toml");
    }
    std::error_code unreachable;
    if (name.empty() || (name.find_first_of("./") == std::string::npos &&
                         !fs::exists(folder / name, unreachable))) {
        throw InputError(fmt::format("{} is neither a file nor a built-in profile ({}){}",
                                     quote_for_message(name), fmt::join(builtins, ", "),
                                     did_you_mean(name, {builtins.begin(), builtins.end()})));
    }
    return folder.empty() || !name.starts_with("./") ? folder / name : folder / name.substr(2);
}

/// Reads the file that the last of `chain` extends.
TomlValue read_parent(const TomlValue& extends, std::vector<fs::path>& chain) {
    if (chain.size() > max_extends_depth) {
        extends.fail(fmt::format("is nested deeper than the limit of {}", max_extends_depth));
    }
    const auto& name = extends.text();
    try {
        const auto path = find_profile_file(name, chain.back().parent_path());
        std::string cycle;
        for (const auto& earlier : chain) {
            std::error_code absent;
            if (!cycle.empty() || fs::equivalent(earlier, path, absent)) {
                cycle += earlier.string() + " -> ";
            }
        }
        if (!cycle.empty()) {
            throw InputError("makes a cycle: " + cycle + path.string());
        }
        chain.push_back(path);
        return read_toml_file(path);
    } catch (const InputError& error) {
        extends.fail(error.what());
    }
}

void apply_file(const TomlValue& file, std::vector<fs::path>& chain, Profile& profile) {
    file.require_version(profile_format_version);
    if (const auto* extends = file.find("extends")) {
        apply_file(read_parent(*extends, chain), chain, profile);
    }
    for (const auto& member : file.table()) {
        if (member.name == "description") {
            profile.description = member.text();
        } else if (member.name != "extends" && member.name != "version") {
            apply_value(member, {}, profile);
        }
    }
}

void apply_override(const std::string& assignment, Profile& profile) {
    TomlValue root;
    root.assign(assignment);
    const auto& member = root.children.front();
    if (member.name == "extends" || member.name == "version" || member.name == "description") {
        member.fail("can be set only in a file");
    }
    apply_value(member, {}, profile);
}

void check_with_models(Profile& profile) {
    try {
        profile.clusters = clusters_from(profile.settings);
        static_cast<void>(flash::Config::from(profile.settings));
        if (profile.settings.has_table("memory")) {
            static_cast<void>(memory::Config::from(profile.settings));
        }
    } catch (const SettingError& error) {
        profile.refuse(error);
    }
}

} // namespace

Profile read_profile(const TomlValue& file, const std::string& name) {
    Profile profile;
    profile.name = name;
    std::vector<fs::path> chain{file.where};
    apply_file(file, chain, profile);
    return profile;
}

Profile read_profile(const std::string& name_or_path) {
    return read_profile(read_toml_file(find_profile_file(name_or_path, {})), name_or_path);
}

Profile overridden(Profile profile, const std::vector<std::string>& overrides) {
    for (const auto& assignment : overrides) {
        apply_override(assignment, profile);
    }
    check_with_models(profile);
    return profile;
}

Profile profile_from_toml(const TomlValue& file, const std::string& name,
                          const std::vector<std::string>& overrides) {
    return overridden(read_profile(file, name), overrides);
}

Profile load_profile(const std::string& name_or_path, const std::vector<std::string>& overrides) {
    return overridden(read_profile(name_or_path), overrides);
}

} // namespace handset
