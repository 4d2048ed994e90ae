# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('paper.cpp', 'report.cpp')
