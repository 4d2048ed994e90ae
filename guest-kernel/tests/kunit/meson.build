# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'kunit', 'sources': files('kunit_test.cpp'), 'dependencies': program_test_dep,
           'boots': true}
