# SPDX-License-Identifier: GPL-2.0-or-later
suites += {
  'name': 'reproduce',
  'sources': files('report_test.cpp', 'resume_test.cpp'),
  'dependencies': program_test_dep,
  'boots': true,
}
