# SPDX-License-Identifier: GPL-2.0-or-later
custom_target(input: 'accesses.S', output: 'accesses.elf',
  command: [cross_cpp, '-nostdlib', '-static', '-Wl,-N,--build-id=none,--no-warn-rwx-segments',
            '-Wl,-Ttext=0x40200000', '-o', '@OUTPUT@', '@INPUT@'])

suites += {
  'name': 'plugins',
  'sources': files('bare_test.cpp', 'guest_test.cpp'),
  'dependencies': program_test_dep,
  'boots': true,
}
benchmarks += {
  'name': 'memory-plugin',
  'sources': files('plugin_benchmark.cpp'),
  'dependencies': harness_dep,
  'boots': true,
}
