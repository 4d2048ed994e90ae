# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/profiles', 'images/protocol', 'harness/support']
sources = files('agent_steps.cpp', 'app_choice.cpp', 'catalogue.cpp', 'mechanism_choice.cpp',
  'scenario.cpp', 'unroller.cpp', 'values.cpp')
