# SPDX-License-Identifier: GPL-2.0-or-later
suites += {
  'name': 'cache-policy',
  'sources': files('policy_test.cpp'),
  'dependencies': cache_policy_dep,
}
suites += {
  'name': 'hybrid-cache',
  'sources': files('live_test.cpp'),
  'dependencies': program_test_dep,
  'boots': true,
}
benchmarks += {
  'name': 'cache-policy',
  'sources': files('policy_benchmark.cpp'),
  'dependencies': cache_policy_dep,
}
