# SPDX-License-Identifier: GPL-2.0-or-later
victim_policies = ['greedy', 'cost-benefit', 'fifo']

flash_sources = files(
  'base/archive.cpp', 'base/geometry.cpp',
  'controller/collector.cpp', 'controller/command_queue.cpp', 'controller/controller.cpp',
  'controller/faults.cpp', 'controller/firmware.cpp', 'controller/folder.cpp',
  'controller/mapping_cache.cpp', 'controller/page_reader.cpp', 'controller/power_states.cpp',
  'controller/read_ahead.cpp', 'controller/read_path.cpp', 'controller/relocation.cpp',
  'controller/saved_state.cpp', 'controller/write_buffer.cpp', 'controller/write_path.cpp',
  'ftl/initial_layout.cpp', 'ftl/sparse_map.cpp', 'ftl/superblock_pool.cpp',
  'ftl/translation_layer.cpp', 'ftl/victim_policy.cpp', 'ftl/wear.cpp',
  'nand/die.cpp', 'nand/nand_array.cpp',
  'device.cpp', 'timeline.cpp')
policy_rows = []
foreach policy : victim_policies
  flash_sources += files('ftl/policies' / policy.underscorify() + '.cpp')
  policy_rows += 'X("@0@", pick_@1@)'.format(policy, policy.underscorify())
endforeach
configure_file(input: 'policy_list.hpp.in', output: 'policy_list.hpp',
  configuration: {'policies': ' '.join(policy_rows), 'names': ','.join(victim_policies)})

# One translation unit lets the compiler inline across the model's many small parts, and reads the
# standard headers once.
flash_model = static_library('flash-model', flash_sources,
  include_directories: root_include,
  gnu_symbol_visibility: 'hidden',
  override_options: ['optimization=3', 'unity=on', 'unity_size=100'])
flash_dep = declare_dependency(
  link_with: static_library('flash', 'abi.cpp', 'config.cpp', 'counters.cpp', 'keys.cpp',
    link_whole: flash_model,
    include_directories: root_include,
    gnu_symbol_visibility: 'hidden'),
  dependencies: settings_dep)
harness_deps += flash_dep

flash_library = shared_library('handset-flash',
  dependencies: flash_dep,
  link_args: ['-Wl,--undefined=handset_flash_api'],
  link_language: 'cpp')
