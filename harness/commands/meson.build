# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/profiles', 'harness/support', 'harness/cli', 'harness/machine',
  'harness/result', 'harness/runner', 'harness/report', 'harness/traces', 'harness/replay',
  'harness/calibrate', 'harness/page-cache', 'harness/papers', 'harness/bundle']
uses += paper_folders
sources = files('accuracy.cpp', 'booting.cpp', 'build.cpp', 'bundle.cpp', 'cache.cpp', 'calibrate.cpp',
  'clean.cpp', 'exec.cpp', 'gdb.cpp', 'options.cpp', 'profiles.cpp', 'record.cpp', 'replay.cpp',
  'reporting.cpp', 'reproduce.cpp', 'run.cpp', 'sweep.cpp', 'trace_options.cpp')
commands += ['accuracy', 'build', 'bundle', 'cache', 'calibrate', 'clean', 'compare', 'exec', 'gdb', 'profiles',
  'record', 'replay', 'reproduce', 'run', 'shell', 'sweep']
