# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/memory', 'harness/support', 'harness/machine', 'harness/scenario',
  'harness/result']
sources = files('copies.cpp', 'dispatcher.cpp', 'grid.cpp', 'identity.cpp', 'plan.cpp',
  'repeat.cpp', 'runner.cpp', 'slurm.cpp', 'store.cpp', 'task.cpp', 'warnings.cpp')
