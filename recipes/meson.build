# SPDX-License-Identifier: GPL-2.0-or-later

# QEMU, the kernel and the image have build systems of their own, and a cache that checkouts share.
# Each target's output names the artefact's folder.
foreach recipe : ['qemu', 'kernel']
  custom_target(recipe, output: recipe + '.path', command: files(recipe + '.sh'), capture: true,
    build_always_stale: true)
endforeach

qemu_plugin_dep = declare_dependency(
  sources: custom_target(output: 'qemu-plugin.h', command: files('qemu-plugin-header.sh'),
    capture: true),
  include_directories: include_directories('.', is_system: true),
  dependencies: glib_dep)
