# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'cache', 'sources': files('cache_test.cpp'), 'dependencies': program_test_dep}
