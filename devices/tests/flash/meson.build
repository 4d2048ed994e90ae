# SPDX-License-Identifier: GPL-2.0-or-later
suites += [
  {'name': 'flash', 'dependencies': flash_dep,
   'sources': files('collection_test.cpp', 'controller_test.cpp', 'faults_test.cpp',
                    'interface_test.cpp', 'nand_test.cpp', 'rig.cpp', 'write_test.cpp')},
  {'name': 'flash-properties', 'dependencies': [flash_dep, rapidcheck_dep],
   'sources': files('property_test.cpp', 'rig.cpp')},
]
benchmarks += {'name': 'flash', 'dependencies': flash_dep, 'sources': files('bench.cpp', 'rig.cpp')}
fuzzers += {'name': 'flash-state', 'sources': files('state_fuzzer.cpp', 'rig.cpp'),
            'unit': sources_of['devices/flash']}
