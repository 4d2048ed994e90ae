// SPDX-License-Identifier: GPL-2.0-or-later
#include <iostream>

#include <fmt/core.h>

#include "base/units.hpp"
#include "devices/profiles/profile.hpp"
#include "harness/commands/options.hpp"
#include "harness/report/table.hpp"
#include "harness/support/json.hpp"
#include "harness/support/status.hpp"

namespace handset {
namespace {

struct ProfilesArguments {
    cli::ProfileOptions common;
    bool keys = false;
};

Json setting_json(const Profile& profile, const Key& key) {
    switch (key.quantity) {
    case Quantity::text:
        return profile.settings.text(key.name);
    case Quantity::boolean:
        return profile.settings.boolean(key.name);
    case Quantity::count:
    case Quantity::size:
        return profile.settings.whole(key.name);
    default:
        return profile.settings.number(key.name);
    }
}

Json profile_json(const Profile& profile) {
    Json json;
    json["name"] = profile.name;
    json["description"] = profile.description;
    json["core_mips"] = profile.core_mips();
    for (const auto& key : profile_keys()) {
        const auto origin = profile.origins.find(key.name);
        if (origin != profile.origins.end()) {
            auto& value = json["settings"][std::string(key.name)];
            value["value"] = setting_json(profile, key);
            value["written"] = origin->second.written;
            value["basis"] = to_string(origin->second.basis);
            value["source"] = origin->second.source;
        }
    }
    return json;
}

void print_with_schema(const Json& members) {
    Json json;
    json["schema"] = result_schema;
    json.update(members);
    print_json(json);
}

void list_profiles(bool as_json) {
    Table table({"Profile", "Device"});
    Json json;
    for (const auto& name : builtin_profile_names()) {
        const auto profile = load_profile(name);
        table.add_row({name, profile.description});
        json["profiles"].push_back(profile_json(profile));
    }
    if (as_json) {
        print_with_schema(json);
    } else {
        std::cout << table.text();
    }
}

void list_profile_keys(bool as_json) {
    Table table({"Key", "Takes", "Default", "Meaning"});
    Json json;
    for (const auto& key : profile_keys()) {
        const std::string name(key.name);
        const std::string takes(key.choices.empty() ? to_string(key.quantity) : key.choices);
        table.add_row({name, takes, default_in_words(key), std::string(key.meaning)});
        json["keys"][name]["takes"] = takes;
        json["keys"][name]["meaning"] = key.meaning;
        json["keys"][name]["default"] = default_in_words(key);
    }
    if (as_json) {
        print_with_schema(json);
    } else {
        std::cout << table.text();
    }
}

int run_profiles_command(const ProfilesArguments& arguments) {
    const auto& common = arguments.common;
    if (common.profile.empty() && !common.overrides.empty()) {
        throw InputError("--set needs a profile to change");
    }
    if (arguments.keys && !common.profile.empty()) {
        throw InputError("--keys takes no profile");
    }
    if (arguments.keys) {
        list_profile_keys(common.json);
    } else if (common.profile.empty()) {
        list_profiles(common.json);
    } else if (common.json) {
        print_with_schema(profile_json(load_profile(common.profile, common.overrides)));
    } else {
        std::cout << to_toml(load_profile(common.profile, common.overrides));
    }
    return exit_status::done;
}

} // namespace

void add_profiles_command(cli::Program& program) {
    auto& command = program.add_command(
        "profiles", "List the profiles, or print one with every value and its source");
    auto& arguments = command.state<ProfilesArguments>();
    command.option("P", arguments.common.profile, "A built-in profile or a TOML file");
    command.option("--set KEY=VALUE", arguments.common.overrides, "Change one value");
    command.flag("--keys", arguments.keys, "List every key that a profile may set");
    command.flag("--json", arguments.common.json, "Print JSON");
    command.on_run([&arguments] { return run_profiles_command(arguments); });
}

} // namespace handset
