# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'traces', 'sources': files('input_test.cpp', 'trace_test.cpp'),
           'dependencies': harness_dep}
fuzzers += {'name': 'trace', 'sources': [files('trace_fuzzer.cpp'), sources_of['harness/input']],
            'unit': sources_of['harness/traces'] + files('../../page-cache/page_trace.cpp')}
