# SPDX-License-Identifier: GPL-2.0-or-later
suites += {
  'name': 'disk-file',
  'sources': files('disk_file_test.cpp'),
  'dependencies': program_test_dep,
}
suites += {
  'name': 'machine',
  'sources': files('carry_over_test.cpp', 'endings_test.cpp', 'kept_writes_test.cpp',
                   'limits_test.cpp', 'released_test.cpp', 'scenarios_test.cpp'),
  'dependencies': program_test_dep,
  'boots': true,
}
