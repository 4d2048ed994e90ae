# SPDX-License-Identifier: GPL-2.0-or-later
project('handset', 'c', 'cpp',
  version: '0.1.0',
  license: 'GPL-2.0-or-later',
  meson_version: '>= 1.0',
  default_options: ['cpp_std=c++20', 'c_std=gnu11', 'warning_level=2', 'werror=true', 'debug=false',
                    'optimization=1', 'unity=on', 'pkgconfig.relocatable=true'])
fs = import('fs')
cpp = meson.get_compiler('cpp')

# Fused multiply-add would round differently from one host to the next.
strict_args = ['-Wshadow', '-ffp-contract=off']
add_project_arguments(strict_args, language: ['c', 'cpp'])
# Since GCC 13 it suspects any function that takes a temporary and returns a reference.
add_project_arguments(cpp.get_supported_arguments('-Wno-dangling-reference'), language: 'cpp')
add_project_link_arguments(cpp.get_supported_link_arguments('-fuse-ld=mold'), language: ['c', 'cpp'])
root_include = include_directories('.')

# Most of a file's compile time goes on the libraries' headers, so with -Dunity=on a folder, or a suite,
# is compiled as one unit. Meson's own units hold absolute paths, which defeat ccache. So we write
# ours, and every target has the `override_options` below.
unite = get_option('unity') == 'on'
unit_command = ['printf', '#include "%s"\\n']
unit_args = ['-Wno-subobject-linkage']
apart = ['unity=off']
# For code that runs once for each request or memory access.
hot_code = apart + ['optimization=2']

archive_dep = dependency('libarchive')
boost_dep = declare_dependency() # Boost.Math is headers alone.
cpp.has_header('boost/math/distributions/students_t.hpp', required: true)
cli11_dep = dependency('CLI11')
ext2fs_dep = dependency('ext2fs', include_type: 'system')
fmt_dep = dependency('fmt')
gio_dep = dependency('gio-unix-2.0', include_type: 'system')
glib_dep = dependency('glib-2.0', include_type: 'system')
json_dep = dependency('nlohmann_json')
nlopt_dep = dependency('nlopt')
threads_dep = dependency('threads')
toml_dep = dependency('tomlplusplus')
xxhash_dep = dependency('libxxhash')
zlib_dep = dependency('zlib')

benchmark_dep = dependency('benchmark', required: get_option('tests'))
gmock_dep = dependency('gmock', required: get_option('tests'))
gtest_dep = dependency('gtest_main', required: get_option('tests'))
rapidcheck_dep = cpp.find_library('rapidcheck', required: get_option('tests'))
with_tests = benchmark_dep.found() and gmock_dep.found() and gtest_dep.found() and rapidcheck_dep.found()

# Lists that the folders add to.
commands = []             # NAME for each add_NAME_command()
papers = []               # NAME for each paper of `reproduce`
plugins = []
agent_sources = []
agent_mechanisms = []     # NAME for each mechanism of the agent
# {'name', 'sources', 'dependencies' (optional), 'boots' (optional: true if it starts a guest)}
suites = []
benchmarks = []           # as suites; each is a program with its own main()
# {'name', 'sources', 'unit' (optional: more sources, compiled as one), 'flags' (optional)}. The sources
# hold LLVMFuzzerTestOneInput and the code that it tests.
fuzzers = []
# Sources that are compiled within a unit or by another compiler, and so escape compile_commands.json.
unlisted_sources = []

# cross_compile.process(SOURCES, preserve_path_from: meson.project_source_root()) gives arm64 objects.
cross_cpp = find_program('aarch64-linux-gnu-g++')
ccache_if_any = find_program('ccache', 'env')
cross_compile = generator(ccache_if_any,
  output: '@PLAINNAME@.o',
  depfile: '@PLAINNAME@.d',
  arguments: ['aarch64-linux-gnu-g++', '-std=c++20', '-O1', '-Wall', '-Wextra',
              get_option('werror') ? '-Werror' : '-Wno-error', '-Wno-psabi',
              '-ffunction-sections', strict_args[0], strict_args[1], '-I@SOURCE_ROOT@',
              '-I.', '@EXTRA_ARGS@', '-MD', '-MF', '@DEPFILE@', '-c', '@INPUT@', '-o', '@OUTPUT@'])

subdir('recipes')

# Each of these folders is a library, and may use only those before it.
paper_folders = [
  'harness/papers/asap',
  'harness/papers/paralfetch',
  'harness/papers/mars',
  'harness/papers/hybrid-cache',
  'harness/papers/together',
]
library_folders = [
  'base',
  'devices/flash',
  'devices/memory',
  'devices/profiles',
  'guest-kernel/hybrid-cache',
  'images/protocol',
  'harness/support',
  'harness/cli',
  'harness/input',
  'harness/machine',
  'harness/scenario',
  'harness/result',
  'harness/runner',
  'harness/report',
  'harness/study',
  'harness/traces',
  'harness/replay',
  'harness/calibrate',
  'harness/page-cache',
  'harness/bundle',
  'harness/papers',
] + paper_folders + ['harness/commands']

library_of = {}
sources_of = {}
archives_of = {}
archives = []
include_rules = ['images/agent:base images/protocol']
foreach folder : library_folders
  # What a folder's meson.build may set.
  uses = []               # the folders whose headers it includes
  dependencies = []       # other people's libraries, beyond those of the folders that it uses
  sources = []
  hot_sources = []        # built with hot_options
  hot_options = ['optimization=2']
  subdir(folder)

  foreach used : uses
    assert(used in library_of, f'@folder@ cannot use @used@, which is not a library before it')
    assert(used != 'harness/cli' or folder == 'harness/commands', 'only the commands use harness/cli')
    dependencies += library_of[used]
  endforeach
  built = []
  foreach suffix, part : {'': [sources, []], '-hot': [hot_sources, hot_options]}
    name = 'handset-' + folder.replace('/', '-') + suffix
    compiled = part[0]
    if unite and compiled.length() > 1 and fs.name(compiled[0]).endswith('.cpp')
      paths = []
      foreach source : compiled
        paths += fs.parent(source) / fs.name(source)
      endforeach
      unlisted_sources += compiled
      compiled = [configure_file(output: name + '.cpp', command: unit_command + paths, capture: true)]
    endif
    if compiled.length() > 0
      built += static_library(name, compiled,
        cpp_args: unit_args,
        dependencies: dependencies,
        gnu_symbol_visibility: 'hidden',
        override_options: apart + part[1])
    endif
  endforeach
  library_of += {folder: declare_dependency(link_with: built, dependencies: dependencies,
                                            include_directories: root_include)}
  sources_of += {folder: sources + hot_sources}
  archives_of += {folder: built}
  archives += built
  include_rules += folder + ':' + ' '.join(uses)
endforeach
includes_checked = custom_target(output: 'includes.checked', depends: archives, capture: true,
  command: [files('recipes/check/includes.sh'), checkout, include_rules])

base_dep = library_of['base']
flash_dep = library_of['devices/flash']
memory_dep = library_of['devices/memory']
profiles_dep = library_of['devices/profiles']
cache_policy_dep = library_of['guest-kernel/hybrid-cache']
every_library = []
foreach folder, library : library_of
  every_library += library
endforeach
harness_dep = declare_dependency(dependencies: every_library)

subdir('devices')
subdir('qemu-plugins')
subdir('harness')
subdir('images/agent/mechanisms/asap')
subdir('images/agent/mechanisms/paralfetch')
subdir('images/agent/mechanisms/mars')
subdir('images/agent/mechanisms/hybrid-cache')
subdir('images')
subdir('recipes/package')

if with_tests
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
  subdir('harness/tests/machine')
  subdir('harness/tests/replay')
  subdir('harness/tests/reproduce')
  subdir('harness/tests/scenario')
  subdir('harness/tests/speed')
  subdir('harness/tests/time')
  subdir('harness/tests/traces')
  subdir('images/tests/guest')
  subdir('qemu-plugins/tests')
  subdir('recipes/tests')
  subdir('recipes/check')
endif

# Never built. It gives editors a command for each source.
guest_programs = run_command('find', checkout / 'images/apps', checkout / 'images/residents',
  '-name', '*.c', '-o', '-name', '*.cpp', check: true).stdout().strip().split('\n')
listed = []
foreach source : unlisted_sources + agent_sources
  path = fs.parent(source) / fs.name(source)
  if not path.contains('..') and path not in listed
    listed += path
  endif
endforeach
static_library('for-editors', listed, guest_programs,
  dependencies: harness_dep, override_options: apart, build_by_default: false)
