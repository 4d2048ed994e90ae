# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/memory', 'images/protocol', 'harness/support', 'harness/machine']
dependencies = [cpp.find_library('traceevent')]
sources = files('breakdown.cpp', 'critical_path.cpp', 'experiment.cpp', 'guest_trace.cpp',
  'memory_usage.cpp', 'summary.cpp')
