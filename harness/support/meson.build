# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base']
dependencies = [boost_dep, fmt_dep, glib_dep, json_dep, threads_dep, xxhash_dep]
sources = files('block_patch.cpp', 'bundled.cpp',
  'files.cpp', 'host.cpp', 'json.cpp', 'paths.cpp', 'process.cpp', 'progress.cpp',
  'statistics.cpp', 'status.cpp', 'temporary.cpp', 'text.cpp')
