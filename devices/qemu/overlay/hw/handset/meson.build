# SPDX-License-Identifier: GPL-2.0-or-later
system_ss.add(files(
  'clock/counters.c',
  'clock/rounds.c',
  'clock/settings.c',
  'clock/slice.c',
  'clock/thread.c',
  'clock/translations.c',
  'link/link.c',
  'link/observers.c',
  'link/snapshot.c',
  'link/snapshot-ram.c',
))

specific_ss.add(files('access-filter.c', 'halt.c'))

# For plugins: see include/hw/handset/observer.h.
emulator_link_args += ['-Wl,--export-dynamic-symbol=handset_*']

subdir('storage')
