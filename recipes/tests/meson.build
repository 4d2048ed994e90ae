# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'recipes', 'sources': files('hosts_test.cpp', 'lock_test.cpp', 'packing_test.cpp'),
           'dependencies': library_of['harness/bundle']}
