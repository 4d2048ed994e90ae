# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'traces',
           'sources': files('event_test.cpp', 'input_test.cpp', 'table_test.cpp', 'trace_test.cpp',
                            'writers.cpp'),
           'dependencies': harness_dep}
fuzzers += {'name': 'trace', 'sources': files('trace_fuzzer.cpp'),
            'unit': sources_of['harness/input'] + sources_of['harness/traces'] +
                    files('../../page-cache/page_trace.cpp')}
