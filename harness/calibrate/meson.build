# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/flash', 'devices/profiles', 'harness/support', 'harness/input',
  'harness/report', 'harness/traces', 'harness/replay']
dependencies = [nlopt_dep]
measurement_parser_sources = files('benchmark.cpp', 'fio_job.cpp', 'fio_json.cpp',
  'fio_options.cpp', 'fio_report.cpp', 'fio_text.cpp', 'iozone.cpp')
sources = measurement_parser_sources + files('accuracy.cpp', 'calibration.cpp', 'fit.cpp',
  'guest_fio.cpp', 'measurement.cpp', 'report.cpp', 'starting_points.cpp')
hot_sources = files('prediction.cpp', 'trace_measurement.cpp')
