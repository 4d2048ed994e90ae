# SPDX-License-Identifier: GPL-2.0-or-later
plugin_support = static_library('plugin-support', 'plugin.cpp', 'probe.cpp',
  dependencies: qemu_plugin_dep,
  include_directories: root_include,
  gnu_symbol_visibility: 'hidden',
  override_options: hot_code,
  build_by_default: false)

foreach name, sources : {
  'memory-latency': 'memory_latency.cpp',
  'page-touch': ['page_touch.cpp', 'touched_pages.cpp'],
}
  plugins += shared_module(name, sources,
    dependencies: [memory_dep, qemu_plugin_dep],
    link_whole: plugin_support,
    gnu_symbol_visibility: 'hidden',
    override_options: hot_code,
    build_by_default: false)
endforeach

custom_target(output: 'libqemu-cache.so', command: [files('tests/build-qemu-cache.sh'), '@OUTPUT@'])
