# SPDX-License-Identifier: GPL-2.0-or-later
system_ss.add(files(
  'clock/counters.c',
  'clock/rounds.c',
  'clock/settings.c',
  'clock/slice.c',
  'clock/thread.c',
  'link/link.c',
  'link/observers.c',
  'link/snapshot.c',
  'link/snapshot-ram.c',
  'speed-settings.c',
))

specific_ss.add(files(
  'access-filter.c',
  'halt.c',
  'mmu/maintenance.c',
  'mmu/ram.c',
  'mmu/start.c',
  'mmu/tcg-copies.c',
  'mmu/tlb.c',
  'mmu/walk.c',
))

if host_arch == 'x86_64'
  specific_ss.add(files(
    'direct/cache.c',
    'direct/dispatch.c',
    'direct/immediate.c',
    'direct/load-store.c',
    'direct/operands.c',
    'direct/register.c',
    'direct/slots.c',
    'direct/stubs.c',
    'direct/system.c',
    'direct/translate.c',
    'direct/vector.c',
    'direct/x86.c',
  ))
else
  specific_ss.add(files('direct/absent.c'))
endif

# For plugins: see include/hw/handset/observer.h.
emulator_link_args += ['-Wl,--export-dynamic-symbol=handset_*']

subdir('storage')
