# SPDX-License-Identifier: GPL-2.0-or-later
profiles_sources = files('clusters.cpp', 'keys.cpp', 'loader.cpp', 'profile.cpp', 'spelling.cpp',
  'text_decoder.cpp', 'toml_file.cpp', 'toml_value.cpp', 'units.cpp')
profiles_needs = [flash_dep, fmt_dep, memory_dep, settings_dep, toml_dep]
profiles_dep = declare_dependency(
  link_with: static_library('profiles', profiles_sources, dependencies: profiles_needs),
  dependencies: profiles_needs)
harness_deps += profiles_dep
