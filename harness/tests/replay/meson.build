# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'replay', 'sources': files('calibrate_test.cpp', 'replay_test.cpp'),
           'dependencies': program_test_dep}
benchmarks += {'name': 'replay', 'sources': files('mqsim.cpp', 'replay_bench.cpp'),
               'dependencies': program_test_dep}
fuzzers += {'name': 'measurement',
            'sources': files('measurement_fuzzer.cpp', '../../calibrate/benchmark.cpp',
                             '../../calibrate/fio_json.cpp')}
suites += {'name': 'accuracy', 'sources': files('accuracy_test.cpp'),
           'dependencies': program_test_dep, 'boots': true}
