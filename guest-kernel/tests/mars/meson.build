# SPDX-License-Identifier: GPL-2.0-or-later
suites += {
  'name': 'mars',
  'sources': files('mars_test.cpp'),
  'dependencies': program_test_dep,
  'boots': true,
}
