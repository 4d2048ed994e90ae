# SPDX-License-Identifier: GPL-2.0-or-later
benchmarks += {'name': 'machine', 'sources': files('machine_bench.cpp', 'stock_qemu.cpp'),
               'dependencies': program_test_dep}
