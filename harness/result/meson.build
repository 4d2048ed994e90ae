# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/flash', 'devices/memory', 'images/protocol', 'harness/support',
  'harness/machine']
dependencies = [cpp.find_library('traceevent')]
sources = files('axes.cpp', 'breakdown.cpp', 'comparison.cpp', 'critical_path.cpp',
  'differences.cpp', 'document.cpp', 'experiment.cpp', 'figures.cpp', 'fio_metrics.cpp',
  'guest_trace.cpp', 'memory_usage.cpp', 'metrics.cpp', 'outcome.cpp', 'result.cpp', 'summary.cpp',
  'why.cpp')
