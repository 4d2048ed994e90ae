# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files(
  'agent_steps.cpp',
  'app_choice.cpp',
  'breakdown.cpp',
  'catalogue.cpp',
  'critical_path.cpp',
  'guest_trace.cpp',
  'mechanism_choice.cpp',
  'scenario.cpp',
  'summary.cpp',
  'unroller.cpp',
  'values.cpp',
)
harness_deps += cpp.find_library('traceevent')
