// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/toml_file.hpp"

/// The scenarios, apps and mechanisms that ship with handset.
namespace handset::scenario {

/// Tables of TOML files, by name.
using Catalogue = std::map<std::string, TomlValue, std::less<>>;

/// Takes a built-in name or a path. If there is a `text`, that is read in place of the file.
TomlValue read_scenario(const std::string& name_or_path, const std::optional<std::string>& text);
Catalogue read_builtin_apps();
Catalogue read_mechanisms();

/// Refuses an app's table that has a field that apps do not have.
void check_app_fields(const TomlValue& app);
std::vector<std::string_view> names_in(const Catalogue& catalogue);
/// A table's member, or an empty table.
TomlValue member_table(const TomlValue& table, std::string_view name);
/// Adds the member to a table, in place of any other of its name.
void put_member(TomlValue& table, TomlValue member);

} // namespace handset::scenario
