# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('copies.cpp', 'grid.cpp', 'parallel.cpp', 'plan.cpp', 'points.cpp',
  'slurm.cpp')
