# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'install', 'sources': files('bundle_test.cpp', 'install_test.cpp'),
           'dependencies': program_test_dep, 'boots': true}
