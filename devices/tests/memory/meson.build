# SPDX-License-Identifier: GPL-2.0-or-later
suites += {
  'name': 'memory',
  'sources': files('config_test.cpp', 'system_test.cpp'),
  'dependencies': memory_dep,
}
