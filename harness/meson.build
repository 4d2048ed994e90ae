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

# Meson's own unity files cut across folders, and hold absolute paths that defeat ccache.
libraries = []
foreach name, part : {'harness': [harness_sources, []], 'harness-hot': [harness_hot_sources, hot_code]}
  folders = {}
  foreach source : part[0]
    path = '@0@'.format(source)
    folders += {fs.parent(path): folders.get(fs.parent(path), []) + [path]}
  endforeach
  units = []
  foreach folder, paths : folders
    units += configure_file(output: '@0@-@1@.cpp'.format(name, folder.underscorify()),
      command: ['printf', '#include "%s"\\n'] + paths, capture: true)
  endforeach
  libraries += static_library(name, units, cpp_args: one_unit_args,
    dependencies: harness_deps, include_directories: root_include, override_options: part[1])
endforeach
harness_dep = declare_dependency(link_with: libraries, dependencies: harness_deps,
  include_directories: root_include)

executable('handset', 'main.cpp', dependencies: harness_dep)
