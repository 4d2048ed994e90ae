# SPDX-License-Identifier: GPL-2.0-or-later
registry = configuration_data()
foreach macro, names : {'HANDSET_COMMANDS': commands, 'HANDSET_PAPERS': papers}
  calls = ''
  foreach name : names
    calls += ' X(@0@)'.format(name)
  endforeach
  registry.set(macro + '(X)', calls)
endforeach
registry.set_quoted('HANDSET_VERSION', meson.project_version())
configure_file(output: 'registry.hpp', configuration: registry)

harness_hot = static_library('harness-hot', harness_hot_sources,
  dependencies: harness_deps, include_directories: root_include, override_options: hot_code)
harness = static_library('harness', harness_sources,
  dependencies: harness_deps, include_directories: root_include)
harness_dep = declare_dependency(link_with: [harness, harness_hot], dependencies: harness_deps,
  include_directories: root_include)

if fs.exists('main.cpp')
  executable('handset', 'main.cpp', dependencies: harness_dep)
endif
