# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('mars.cpp', 'relaunches.cpp')
papers += 'mars'
