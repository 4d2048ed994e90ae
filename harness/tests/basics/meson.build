# SPDX-License-Identifier: GPL-2.0-or-later
suites += {
  'name': 'harness',
  'sources': files('cache_test.cpp', 'machine_test.cpp', 'questions_test.cpp', 'report_test.cpp',
                   'result_test.cpp', 'statistics_test.cpp', 'support_test.cpp', 'usage_test.cpp'),
  'dependencies': program_test_dep,
}
fuzzers += {
  'name': 'kept-files',
  'sources': files('kept_files_fuzzer.cpp', '../../machine/kept/block_set.cpp',
                   '../../machine/kept/disk_file.cpp'),
  'unit': files('../../result/comparison.cpp', '../../result/document.cpp',
                '../../result/result.cpp', '../../report/gate.cpp'),
  'flags': run_command('pkgconf', '--cflags', 'glib-2.0', check: true).stdout().split(),
}
