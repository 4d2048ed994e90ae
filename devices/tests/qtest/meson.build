# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'qtest', 'sources': files('qtest_test.cpp'), 'dependencies': program_test_dep,
           'boots': true}
