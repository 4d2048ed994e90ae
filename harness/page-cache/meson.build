# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/memory', 'devices/profiles', 'guest-kernel/hybrid-cache',
  'harness/support', 'harness/input', 'harness/result', 'harness/report']
sources = files('costs.cpp', 'recording.cpp', 'report.cpp')
hot_sources = files('page_trace.cpp', 'simulator.cpp')
