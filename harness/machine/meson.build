# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/flash', 'devices/memory', 'devices/profiles', 'images/protocol',
  'harness/support']
dependencies = [archive_dep, ext2fs_dep, gio_dep]
sources = files('artefacts.cpp', 'debugger.cpp', 'disk.cpp', 'end_of_work.cpp', 'events.cpp',
  'last_act.cpp', 'lent_terminal.cpp', 'panic.cpp', 'power_cycles.cpp', 'qemu_command.cpp',
  'remembered_recipe.cpp', 'run_job.cpp', 'snapshots.cpp')
sources += files('kept/block_set.cpp', 'kept/carry_over.cpp', 'kept/disk_file.cpp',
  'kept/first_version.cpp', 'kept/guest_image.cpp', 'kept/kept_disk.cpp', 'kept/media.cpp',
  'kept/system_image.cpp')
