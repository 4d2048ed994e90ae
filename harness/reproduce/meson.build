# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('command.cpp', 'paper.cpp', 'report.cpp')
commands += 'reproduce'
