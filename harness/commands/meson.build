# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('booting.cpp', 'build.cpp', 'clean.cpp', 'exec.cpp', 'gdb.cpp',
  'reporting.cpp', 'run.cpp')
commands += ['build', 'clean', 'compare', 'exec', 'gdb', 'run', 'shell']
