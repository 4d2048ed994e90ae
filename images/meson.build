# SPDX-License-Identifier: GPL-2.0-or-later
agent_sources += files(
  'agent/activity_manager.cpp',
  'agent/boot.cpp',
  'agent/command_steps.cpp',
  'agent/fields.cpp',
  'agent/file_steps.cpp',
  'agent/files.cpp',
  'agent/held_files.cpp',
  'agent/hosted_app.cpp',
  'agent/link.cpp',
  'agent/main.cpp',
  'agent/mechanism_set.cpp',
  'agent/memory_steps.cpp',
  'agent/process.cpp',
  'agent/sampler.cpp',
  'agent/supervisor.cpp',
  'agent/tracer.cpp',
  'agent/transport.cpp',
  'agent/wire.cpp',
  '../base/spelling.cpp',
  '../base/units.cpp',
)

calls = ''
foreach name : agent_mechanisms
  calls += ' X(@0@)'.format(name.underscorify())
endforeach
configure_file(output: 'agent-mechanisms.hpp', configuration: {'HANDSET_AGENT_MECHANISMS(X)': calls})

agent = custom_target('init',
  output: 'init',
  input: cross_compile.process(agent_sources, extra_args: '-DFMT_HEADER_ONLY',
    preserve_path_from: meson.project_source_root()),
  command: [cross_cpp, '-static', '-s', '-Wl,--gc-sections', '-o', '@OUTPUT@', '@INPUT@'])
