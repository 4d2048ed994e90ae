# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('asap.cpp', 'measures.cpp', 'runs.cpp')
papers += 'asap'
