# SPDX-License-Identifier: GPL-2.0-or-later
# Makes targets of the suites, benchmarks and fuzzers that the folders have listed.

# Meson would have malloc() fill every block, which slows QEMU and swells its memory.
test_environment = {
  'HANDSET_ROOT': checkout,
  'HANDSET_BUILD': meson.project_build_root(),
  'HANDSET_PROGRAM': program.full_path(),
  'MALLOC_PERTURB_': '0',
}
add_test_setup('short', env: {'GTEST_FILTER': '-Long*'}, is_default: true)
add_test_setup('long', timeout_multiplier: 60)

# `check` reads this list, and builds and runs what is asked for.
programs = []
foreach suite : suites
  name = suite['name']
  kind = suite.get('boots', false) ? 'boot' : 'unit'
  dependencies = [gtest_dep, gmock_dep] + suite.get('dependencies', [])
  compiled = suite['sources']
  if unite
    paths = []
    foreach source : compiled
      paths += fs.parent(source) / fs.name(source)
    endforeach
    unlisted_sources += compiled
    compiled = configure_file(output: f'test-@name@.cpp', command: unit_command + paths, capture: true)
  endif
  needs = program_test_dep in dependencies ? [program] : []
  tests = executable('test-' + name, compiled,
    dependencies: dependencies,
    include_directories: root_include,
    cpp_args: unit_args,
    override_options: apart + ['optimization=0'],
    build_by_default: false)
  test(name, tests, suite: kind, protocol: 'gtest', depends: needs, env: test_environment,
    priority: kind == 'boot' ? 1 : 0, timeout: 1500)
  alias_target('suite-' + name, tests, needs)
  programs += f'@kind@ @name@'
endforeach

foreach bench : benchmarks
  name = bench['name']
  benchmark(name,
    executable('bench-' + name, bench['sources'],
      dependencies: bench.get('dependencies', []),
      include_directories: root_include,
      override_options: hot_code,
      build_by_default: false),
    depends: program, env: test_environment, timeout: 0)
  programs += 'bench ' + name
endforeach

# libFuzzer needs clang. Only a fuzzer's own sources are built with it; the rest is as usual.
fuzz_compile = generator(ccache_if_any,
  output: '@PLAINNAME@.o',
  depfile: '@PLAINNAME@.d',
  arguments: ['clang++', '-std=c++20', '-O1', '-fPIC', '-gline-tables-only', '-DTOML_HEADER_ONLY=0',
              '-fsanitize=fuzzer-no-link,address,undefined', '-fno-sanitize-recover=all',
              '-I@SOURCE_ROOT@', '-I.', '@EXTRA_ARGS@', '-MD', '-MF', '@DEPFILE@', '-c', '@INPUT@',
              '-o', '@OUTPUT@'])
foreach fuzzer : fuzzers
  name = fuzzer['name']
  compiled = fuzzer['sources']
  foreach sources : compiled + fuzzer.get('unit', [])
    unlisted_sources += sources
  endforeach
  if fuzzer.has_key('unit')
    paths = []
    foreach source : fuzzer['unit']
      paths += fs.parent(source) / fs.name(source)
    endforeach
    compiled += configure_file(output: f'fuzz-@name@.cpp', command: unit_command + paths, capture: true)
  endif
  static_library('fuzz-' + name, fuzz_compile.process(compiled, extra_args: fuzzer.get('flags', [])),
    build_by_default: false)
  programs += 'fuzz ' + name
endforeach
configure_file(output: 'programs.txt', command: ['printf', '%s\\n'] + programs, capture: true)
