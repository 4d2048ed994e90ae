# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('costs.cpp', 'recording.cpp', 'report.cpp')
harness_hot_sources += files('page_trace.cpp', 'simulator.cpp')
