# SPDX-License-Identifier: GPL-2.0-or-later
suites += {
  'name': 'stress',
  'sources': files('overlap_test.cpp', 'selftests_test.cpp', 'stress_test.cpp',
                   'unpatched_test.cpp'),
  'dependencies': program_test_dep,
  'boots': true,
}
