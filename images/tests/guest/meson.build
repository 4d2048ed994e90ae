# SPDX-License-Identifier: GPL-2.0-or-later
suites += {
  'name': 'guest',
  'sources': files('activity_test.cpp', 'image_test.cpp'),
  'dependencies': program_test_dep,
  'boots': true,
}
