# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/profiles', 'harness/support', 'harness/cli', 'harness/machine',
  'harness/result', 'harness/runner', 'harness/report', 'harness/study', 'harness/traces',
  'harness/replay', 'harness/calibrate', 'harness/page-cache', 'harness/papers', 'harness/bundle']
uses += paper_folders
sources = files('accuracy.cpp', 'booting.cpp', 'build.cpp', 'bundle.cpp', 'cache.cpp',
  'calibrate.cpp', 'clean.cpp', 'counters.cpp', 'exec.cpp', 'gdb.cpp', 'options.cpp',
  'profiles.cpp', 'record.cpp', 'replay.cpp', 'report.cpp', 'report_options.cpp', 'reproduce.cpp',
  'rerun.cpp', 'run.cpp', 'sweep.cpp', 'task.cpp', 'trace_options.cpp')
commands += ['accuracy', 'build', 'bundle', 'cache', 'calibrate', 'clean', 'compare', 'counters',
  'exec', 'gdb', 'profiles', 'record', 'replay', 'report', 'reproduce', 'rerun', 'run', 'shell',
  'sweep', 'task']
