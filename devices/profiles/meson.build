# SPDX-License-Identifier: GPL-2.0-or-later
profiles_sources = files('clusters.cpp', 'keys.cpp', 'loader.cpp', 'profile.cpp')
profiles_needs = [base_dep, flash_dep, memory_dep]
profiles_dep = declare_dependency(
  link_with: static_library('profiles', profiles_sources, dependencies: profiles_needs),
  dependencies: profiles_needs)
harness_deps += profiles_dep
