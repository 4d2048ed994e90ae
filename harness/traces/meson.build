# SPDX-License-Identifier: GPL-2.0-or-later
trace_sources = files('biotracer.cpp', 'blkparse.cpp', 'block_events.cpp', 'csv.cpp',
  'fio_iolog.cpp', 'format.cpp', 'ftrace.cpp', 'mqsim.cpp', 'number_table.cpp', 'steady_clock.cpp',
  'trace.cpp')
harness_hot_sources += trace_sources
