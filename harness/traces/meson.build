# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/flash', 'harness/input']
hot_sources = files('biotracer.cpp', 'blkparse.cpp', 'block_events.cpp', 'csv.cpp', 'fio_iolog.cpp',
  'format.cpp', 'ftrace.cpp', 'mqsim.cpp', 'number_table.cpp', 'steady_clock.cpp', 'trace.cpp')
