# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('command.cpp', 'costs.cpp', 'memory_usage.cpp', 'recording.cpp',
  'report.cpp')
harness_hot_sources += files('page_trace.cpp', 'simulator.cpp')
commands += ['cache', 'record']
