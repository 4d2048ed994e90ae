# SPDX-License-Identifier: GPL-2.0-or-later
memory_dep = declare_dependency(
  link_with: static_library('memory',
    'banks.cpp', 'cache.cpp', 'config.cpp', 'counters.cpp', 'system.cpp',
    dependencies: settings_dep,
    gnu_symbol_visibility: 'hidden',
    override_options: hot_code),
  dependencies: settings_dep)
harness_deps += memory_dep
