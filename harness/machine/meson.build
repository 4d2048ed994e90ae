# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/flash', 'devices/memory', 'devices/profiles', 'images/protocol',
  'harness/support']
dependencies = [gio_dep]
sources = files('artefacts.cpp', 'debugger.cpp', 'disk.cpp', 'disk_file.cpp', 'job.cpp',
  'panic.cpp', 'power_cycles.cpp', 'qemu_command.cpp', 'run_job.cpp', 'snapshots.cpp', 'stock.cpp')
