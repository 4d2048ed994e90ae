# SPDX-License-Identifier: GPL-2.0-or-later
# The flash model as QEMU loads it, and as other programs can.
flash_library = shared_library('handset-flash',
  dependencies: flash_dep,
  link_whole: archives_of['devices/flash'],
  link_language: 'cpp',
  install: true)
install_headers('flash/flash-abi.h', subdir: 'handset')
import('pkgconfig').generate(flash_library,
  description: 'A discrete-event timing model of mobile flash storage')
