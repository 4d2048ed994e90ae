# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'time', 'sources': files('cores_test.cpp', 'repeatability_test.cpp'),
           'dependencies': program_test_dep, 'boots': true}
