# SPDX-License-Identifier: GPL-2.0-or-later
harness_hot_sources += files('distribution.cpp', 'packing.cpp', 'replayer.cpp')
harness_sources += files('command.cpp', 'per_request.cpp', 'profiles_command.cpp', 'replay.cpp',
  'report.cpp')
commands += ['profiles', 'replay']
