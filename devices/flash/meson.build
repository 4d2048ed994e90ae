# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base']
sources = files('abi.cpp', 'config.cpp', 'counters.cpp', 'keys.cpp')
hot_options = ['optimization=3']
hot_sources = files(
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

victim_policies = ['greedy', 'cost-benefit', 'fifo']
policy_rows = []
foreach policy : victim_policies
  hot_sources += files('ftl/policies' / policy.underscorify() + '.cpp')
  policy_rows += 'X("@0@", pick_@1@)'.format(policy, policy.underscorify())
endforeach
configure_file(input: 'policy_list.hpp.in', output: 'policy_list.hpp',
  configuration: {'policies': ' '.join(policy_rows), 'names': ','.join(victim_policies)})
