# SPDX-License-Identifier: GPL-2.0-or-later
suites += {
  'name': 'asap',
  'sources': files('asap_test.cpp'),
  'dependencies': program_test_dep,
  'boots': true,
}
