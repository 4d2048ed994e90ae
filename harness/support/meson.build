# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('files.cpp', 'host.cpp', 'json.cpp', 'paths.cpp', 'process.cpp',
  'progress.cpp', 'statistics.cpp', 'status.cpp', 'temporary.cpp', 'text.cpp')
