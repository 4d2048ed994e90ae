# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('agent_steps.cpp', 'app_choice.cpp', 'catalogue.cpp', 'mechanism_choice.cpp',
  'scenario.cpp', 'unroller.cpp', 'values.cpp')
