# SPDX-License-Identifier: GPL-2.0-or-later
settings_dep = declare_dependency(
  link_with: static_library('settings', 'settings.cpp', include_directories: root_include),
  include_directories: root_include)
harness_deps += settings_dep
