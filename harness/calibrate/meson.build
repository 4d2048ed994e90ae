# SPDX-License-Identifier: GPL-2.0-or-later
harness_hot_sources += files('prediction.cpp', 'trace_measurement.cpp')
harness_sources += files('accuracy_command.cpp', 'benchmark.cpp', 'calibration.cpp', 'command.cpp',
  'fio_json.cpp', 'fit.cpp', 'guest_fio.cpp', 'measurement.cpp', 'report.cpp')
commands += ['accuracy', 'calibrate']
