# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/flash', 'devices/profiles', 'harness/support', 'harness/report',
  'harness/traces']
sources = files('doubts.cpp', 'per_request.cpp', 'replay.cpp', 'report.cpp')
hot_sources = files('distribution.cpp', 'packing.cpp', 'replayer.cpp')
