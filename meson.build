# SPDX-License-Identifier: GPL-2.0-or-later
project('handset', 'c', 'cpp',
  version: '0.1.0',
  license: 'GPL-2.0-or-later',
  meson_version: '>= 1.0',
  default_options: ['cpp_std=c++20', 'c_std=gnu11', 'warning_level=2', 'werror=true', 'debug=false',
                    'optimization=1'])
fs = import('fs')
cpp = meson.get_compiler('cpp')

# Fused multiply-add would round differently from one host to the next.
strict_args = ['-Wshadow', '-ffp-contract=off']
add_project_arguments(strict_args, language: ['c', 'cpp'])
add_project_link_arguments('-fuse-ld=mold', language: ['c', 'cpp'])
root_include = include_directories('.')

# The `override_options` of code that runs once for each request or memory access.
hot_code = ['optimization=2']
# Most of a file's compile time goes on the libraries' headers, so a folder of the harness, or a suite,
# is compiled as one unit. Its files cannot share a private name.
one_unit_args = ['-Wno-subobject-linkage']

archive_dep = dependency('libarchive')
benchmark_dep = dependency('benchmark')
cli11_dep = dependency('CLI11')
fmt_dep = dependency('fmt')
gio_dep = dependency('gio-unix-2.0', include_type: 'system')
glib_dep = dependency('glib-2.0', include_type: 'system')
gtest_dep = [dependency('gtest_main'), dependency('gmock')]
json_dep = dependency('nlohmann_json')
nlopt_dep = dependency('nlopt')
rapidcheck_dep = cpp.find_library('rapidcheck')
threads_dep = dependency('threads')
toml_dep = dependency('tomlplusplus')

# Lists that the folders add to.
harness_sources = []
harness_hot_sources = []  # built as hot_code
harness_deps = [archive_dep, fmt_dep, gio_dep, json_dep, nlopt_dep, threads_dep, toml_dep]
commands = []             # NAME for each add_NAME_command()
papers = []               # NAME for each paper of `reproduce`
agent_sources = []
agent_mechanisms = []     # NAME for each mechanism of the agent
# {'name', 'sources', 'dependencies' (optional), 'boots' (optional: true if it starts a guest)}
suites = []
benchmarks = []           # as suites; each is a program with its own main()
# {'name', 'sources', 'unit' (optional: more sources, compiled as one), 'flags' (optional)}. The sources
# hold LLVMFuzzerTestOneInput and the code that it tests.
fuzzers = []

# cross_compile.process(SOURCES, preserve_path_from: meson.project_source_root()) gives arm64 objects.
cross_cpp = find_program('aarch64-linux-gnu-g++')
cross_compile = generator(find_program('ccache'),
  output: '@PLAINNAME@.o',
  depfile: '@PLAINNAME@.d',
  arguments: ['aarch64-linux-gnu-g++', '-std=c++20', '-O1', '-Wall', '-Wextra', '-Werror',
              '-Wno-psabi', '-ffunction-sections', strict_args[0], strict_args[1], '-I@SOURCE_ROOT@',
              '-I.', '@EXTRA_ARGS@', '-MD', '-MF', '@DEPFILE@', '-c', '@INPUT@', '-o', '@OUTPUT@'])

# A folder comes after those that it uses, and before the one that builds its sources.
subdir('recipes')
subdir('base')
subdir('devices/flash')
subdir('devices/memory')
subdir('devices/profiles')
subdir('guest-kernel/hybrid-cache')
subdir('qemu-plugins')

subdir('harness/support')
subdir('harness/cli')
subdir('harness/input')
subdir('harness/machine')
subdir('harness/scenario')
subdir('harness/result')
subdir('harness/runner')
subdir('harness/report')
subdir('harness/traces')
subdir('harness/replay')
subdir('harness/calibrate')
subdir('harness/page-cache')
subdir('harness/papers')
subdir('harness/papers/asap')
subdir('harness/papers/paralfetch')
subdir('harness/papers/mars')
subdir('harness/papers/hybrid-cache')
subdir('harness/papers/together')
subdir('harness/commands')
subdir('harness')

subdir('images/agent/mechanisms/asap')
subdir('images/agent/mechanisms/paralfetch')
subdir('images/agent/mechanisms/mars')
subdir('images/agent/mechanisms/hybrid-cache')
subdir('images')

subdir('harness/tests/support')
subdir('base/tests')
subdir('devices/tests/boot')
subdir('devices/tests/faults')
subdir('devices/tests/flash')
subdir('devices/tests/memory')
subdir('devices/tests/profiles')
subdir('devices/tests/qtest')
subdir('guest-kernel/tests/asap')
subdir('guest-kernel/tests/hybrid-cache')
subdir('guest-kernel/tests/kunit')
subdir('guest-kernel/tests/mars')
subdir('guest-kernel/tests/paralfetch')
subdir('guest-kernel/tests/stress')
subdir('harness/tests/basics')
subdir('harness/tests/cache')
subdir('harness/tests/commands')
subdir('harness/tests/guest-link')
subdir('harness/tests/install')
subdir('harness/tests/replay')
subdir('harness/tests/reproduce')
subdir('harness/tests/scenario')
subdir('harness/tests/speed')
subdir('harness/tests/time')
subdir('harness/tests/traces')
subdir('images/tests/guest')
subdir('qemu-plugins/tests')

# `check` reads this list, and builds and runs what is asked for.
programs = []
foreach suite : suites
  executable('test-' + suite['name'], suite['sources'],
    dependencies: [gtest_dep, suite.get('dependencies', [])],
    include_directories: root_include,
    cpp_args: one_unit_args,
    override_options: ['optimization=0', 'unity=on', 'unity_size=100'],
    build_by_default: false)
  programs += (suite.get('boots', false) ? 'boot ' : 'unit ') + suite['name']
endforeach
foreach bench : benchmarks
  executable('bench-' + bench['name'], bench['sources'],
    dependencies: bench.get('dependencies', []),
    include_directories: root_include,
    override_options: hot_code,
    build_by_default: false)
  programs += 'bench ' + bench['name']
endforeach
# libFuzzer needs clang. Only a fuzzer's own sources are built with it; the rest is as usual.
fuzz_compile = generator(find_program('ccache'),
  output: '@PLAINNAME@.o',
  depfile: '@PLAINNAME@.d',
  arguments: ['clang++', '-std=c++20', '-O1', '-fPIC', '-gline-tables-only', '-DTOML_HEADER_ONLY=0',
              '-fsanitize=fuzzer-no-link,address,undefined', '-fno-sanitize-recover=all',
              '-I@SOURCE_ROOT@', '-I.', '@EXTRA_ARGS@', '-MD', '-MF', '@DEPFILE@', '-c', '@INPUT@',
              '-o', '@OUTPUT@'])
foreach fuzzer : fuzzers
  sources = [fuzzer['sources']]
  if fuzzer.has_key('unit')
    paths = []
    foreach source : fuzzer['unit']
      paths += '@0@'.format(source)
    endforeach
    sources += configure_file(output: 'fuzz-@0@.cpp'.format(fuzzer['name']),
      command: ['printf', '#include "%s"\\n'] + paths, capture: true)
  endif
  static_library('fuzz-' + fuzzer['name'],
    fuzz_compile.process(sources, extra_args: fuzzer.get('flags', [])), build_by_default: false)
  programs += 'fuzz ' + fuzzer['name']
endforeach
configure_file(output: 'programs.txt', command: ['printf', '%s\\n'] + programs, capture: true)
