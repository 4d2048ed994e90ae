# SPDX-License-Identifier: GPL-2.0-or-later

# The checkout's real path, and the cache of whoever set the build up: `sudo meson install` must not
# start again in root's.
places = run_command('bash', '-c', 'source "$0" && printf "%s\\n" "$checkout" "$cache"',
  meson.current_source_dir() / 'lib/cache.sh', check: true).stdout().split('\n')
checkout = places[0]
recipe_environment = {'HANDSET_CACHE': places[1]}
# Tells the program, and the recipes that it calls, whose build this is.
configure_file(output: 'checkout.path', command: ['printf', '%s\\n', checkout], capture: true)

# QEMU and the kernel have build systems of their own, and a cache that checkouts share. Each target's
# output names the artefact's folder.
upstream_builds = []
foreach recipe : ['qemu', 'kernel']
  upstream_builds += custom_target(recipe, output: recipe + '.path', command: files(recipe + '.sh'),
    env: recipe_environment, capture: true, build_always_stale: true)
endforeach

qemu_plugin_dep = declare_dependency(
  sources: custom_target(output: 'qemu-plugin.h', command: files('qemu-plugin-header.sh'),
    env: recipe_environment, capture: true),
  include_directories: include_directories('.', is_system: true),
  dependencies: glib_dep)
