# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('command.cpp', 'grid.cpp', 'points.cpp', 'slurm.cpp')
commands += 'sweep'
