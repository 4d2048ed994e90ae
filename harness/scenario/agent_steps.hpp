// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

#include "base/toml_file.hpp"

/// Steps as the agent reads them: checked, in base units, and each one line of JSON. A line says
/// nothing of where it was written, because even its length reaches the guest's clock.
namespace handset::scenario {

/// Whether the agent's step of this name needs the field `app`.
bool needs_app(std::string_view action);

/// `step` has been expanded, and has no loop or condition left.
std::string scenario_step_line(const TomlValue& step);
/// `definition` has been expanded.
std::string declare_line(const std::string& name, const TomlValue& definition);
std::string enable_line(const std::string& mechanism, const TomlValue& settings);
std::string plain_line(std::initializer_list<std::pair<const char*, std::string>> fields);

/// A form of an app's name that is safe in paths and in sysfs.
std::string app_key(const std::string& name);

} // namespace handset::scenario
