# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/flash', 'devices/profiles', 'harness/support', 'harness/input',
  'harness/report', 'harness/traces', 'harness/replay']
dependencies = [nlopt_dep]
sources = files('benchmark.cpp', 'calibration.cpp', 'fio_json.cpp', 'fit.cpp', 'guest_fio.cpp',
  'measurement.cpp', 'report.cpp')
hot_sources = files('prediction.cpp', 'trace_measurement.cpp')
