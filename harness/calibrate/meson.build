# SPDX-License-Identifier: GPL-2.0-or-later
measurement_parser_sources = files('benchmark.cpp', 'fio_json.cpp')
harness_hot_sources += files('prediction.cpp', 'trace_measurement.cpp')
harness_sources += measurement_parser_sources + files('calibration.cpp', 'fit.cpp',
  'guest_fio.cpp', 'measurement.cpp', 'report.cpp')
