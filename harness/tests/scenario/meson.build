# SPDX-License-Identifier: GPL-2.0-or-later
suites += {
  'name': 'scenario',
  'sources': files('critical_path_test.cpp', 'guest_trace_test.cpp', 'scenario_test.cpp',
    'summary_test.cpp'),
  'dependencies': harness_dep,
}
fuzzers += {
  'name': 'scenario',
  'sources': files('scenario_fuzzer.cpp', '../../runner/grid.cpp'),
  'unit': files('../../scenario/agent_steps.cpp', '../../scenario/app_choice.cpp',
    '../../scenario/scenario.cpp', '../../scenario/unroller.cpp', '../../scenario/values.cpp'),
}
