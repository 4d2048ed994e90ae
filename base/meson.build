# SPDX-License-Identifier: GPL-2.0-or-later
# The models use the settings alone, so they need no other library.
settings_dep = declare_dependency(
  link_with: static_library('settings', 'settings.cpp', include_directories: root_include),
  include_directories: root_include)
base_sources = files('spelling.cpp', 'text_decoder.cpp', 'toml_file.cpp', 'toml_value.cpp', 'units.cpp')
base_needs = [fmt_dep, settings_dep, toml_dep]
base_dep = declare_dependency(
  link_with: static_library('base', base_sources, dependencies: base_needs), dependencies: base_needs)
harness_deps += base_dep
