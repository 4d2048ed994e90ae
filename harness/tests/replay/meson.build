# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'replay', 'sources': files('benchmark_test.cpp', 'calibrate_test.cpp',
                                               'replay_test.cpp', 'samples_test.cpp'),
           'dependencies': program_test_dep}
benchmarks += {'name': 'replay', 'sources': files('mqsim.cpp', 'replay_bench.cpp', '../traces/writers.cpp'),
               'dependencies': program_test_dep}
fuzzers += {'name': 'measurement',
            'sources': files('measurement_fuzzer.cpp'), 'unit': measurement_parser_sources}
suites += {'name': 'accuracy', 'sources': files('accuracy_test.cpp', 'guest_output_test.cpp'),
           'dependencies': program_test_dep, 'boots': true}
