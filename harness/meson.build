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

# The stamp is an input so that the program is not built while a folder oversteps its `uses`.
program = executable('handset', 'main.cpp', dependencies: harness_dep, link_depends: includes_checked,
  override_options: apart)
