# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'images/protocol']
dependencies = [boost_dep, fmt_dep, glib_dep, json_dep, threads_dep, xxhash_dep]
sources = files('block_patch.cpp', 'bundled.cpp', 'digest.cpp', 'files.cpp', 'host.cpp', 'json.cpp',
  'paths.cpp', 'process.cpp', 'progress.cpp', 'readings.cpp', 'statistics.cpp', 'status.cpp',
  'step_line.cpp', 'temporary.cpp', 'text.cpp')
# A unit apart, since Boost's headers are slow to compile.
hot_sources = files('student.cpp')
hot_options = []
