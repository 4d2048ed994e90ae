# SPDX-License-Identifier: GPL-2.0-or-later
suites += {
  'name': 'commands',
  'sources': files('exec_test.cpp', 'full_disk_test.cpp', 'gdb_test.cpp', 'questions_test.cpp',
                   'rerun_test.cpp', 'run_test.cpp', 'slurm_test.cpp', 'sweep_test.cpp'),
  'dependencies': program_test_dep,
  'boots': true,
}
