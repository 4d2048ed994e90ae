# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'paralfetch', 'sources': files('paralfetch_test.cpp'),
           'dependencies': program_test_dep, 'boots': true}
