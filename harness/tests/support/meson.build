# SPDX-License-Identifier: GPL-2.0-or-later
# What a suite needs to run the program, and to call the harness.
program_test_dep = declare_dependency(
  link_with: static_library('program-test', 'program.cpp',
    dependencies: harness_dep, override_options: apart + ['optimization=0'],
    build_by_default: false),
  dependencies: harness_dep)
