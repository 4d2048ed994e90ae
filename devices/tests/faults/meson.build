# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'faults', 'sources': files('kept_disk_test.cpp', 'power_cut_test.cpp'),
           'dependencies': [flash_dep, program_test_dep], 'boots': true}
