# SPDX-License-Identifier: GPL-2.0-or-later
suites += {
  'name': 'harness',
  'sources': files('cache_test.cpp', 'machine_test.cpp', 'report_test.cpp', 'support_test.cpp',
                   'usage_test.cpp'),
  'dependencies': program_test_dep,
}
