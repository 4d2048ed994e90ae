# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/memory', 'harness/support', 'harness/machine', 'harness/scenario',
  'harness/result']
sources = files('copies.cpp', 'grid.cpp', 'parallel.cpp', 'plan.cpp', 'points.cpp', 'slurm.cpp')
