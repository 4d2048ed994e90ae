# SPDX-License-Identifier: GPL-2.0-or-later
benchmarks += {'name': 'machine', 'sources': files('machine_bench.cpp', 'stock_qemu.cpp'),
               'dependencies': program_test_dep}
benchmarks += {'name': 'speed', 'sources': files('speed_bench.cpp'),
               'dependencies': program_test_dep}

foreach name : ['random_instructions', 'stale_translations']
  custom_target(output: name.replace('_', '-'),
    input: cross_compile.process(f'guest/@name@.cpp', preserve_path_from: meson.project_source_root()),
    command: [cross_cpp, '-o', '@OUTPUT@', '@INPUT@'])
endforeach
suites += {'name': 'speed',
           'sources': files('fixed_costs_test.cpp', 'same_computer_test.cpp', 'stock_qemu.cpp'),
           'dependencies': [program_test_dep, toml_dep], 'boots': true}
