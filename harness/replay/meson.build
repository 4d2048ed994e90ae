# SPDX-License-Identifier: GPL-2.0-or-later
harness_hot_sources += files('distribution.cpp', 'packing.cpp', 'replayer.cpp')
harness_sources += files('per_request.cpp', 'replay.cpp', 'report.cpp')
