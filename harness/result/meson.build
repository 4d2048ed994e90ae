# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('breakdown.cpp', 'critical_path.cpp', 'experiment.cpp', 'guest_trace.cpp',
  'memory_usage.cpp', 'summary.cpp')
harness_deps += cpp.find_library('traceevent')
