# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'storage-boot', 'sources': files('storage_test.cpp'),
           'dependencies': program_test_dep, 'boots': true}
