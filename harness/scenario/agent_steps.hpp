// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <string_view>

#include "base/toml_file.hpp"
#include "harness/support/step_line.hpp"

/// Reads the agent's steps from a scenario's tables: checked, and in base units.
namespace handset::scenario {

/// Whether the step of this name needs the field `app`.
bool needs_app(std::string_view action);

/// The table has been expanded, and has no loop or condition left.
step::Any read_step(const TomlValue& table);
/// `definition` has been expanded.
step::Declare read_declaration(const std::string& name, const TomlValue& definition);
OpenTable open_table(const TomlValue& table);

/// A form of an app's name that is safe in paths and in sysfs.
std::string app_key(const std::string& name);

} // namespace handset::scenario
