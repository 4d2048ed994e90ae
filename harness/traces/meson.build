# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/flash', 'harness/input']
cpp.has_header('protozero/pbf_reader.hpp', required: true)
hot_sources = files('detect.cpp', 'devices.cpp', 'fio_iolog.cpp', 'format.cpp', 'options.cpp',
  'placement.cpp', 'steady_clock.cpp', 'trace.cpp',
  'events/blkparse.cpp', 'events/blktrace.cpp', 'events/block_event.cpp', 'events/event_parser.cpp',
  'events/fields.cpp', 'events/ftrace.cpp', 'events/kernel_events.cpp', 'events/matcher.cpp',
  'events/perfetto.cpp', 'events/perfetto_text.cpp', 'events/systrace.cpp', 'events/text_events.cpp',
  'events/ufs_addresses.cpp',
  'tables/biosnoop.cpp', 'tables/biotracer.cpp', 'tables/columns.cpp', 'tables/csv.cpp',
  'tables/disksim_validation.cpp', 'tables/known_layouts.cpp', 'tables/layout.cpp', 'tables/rows.cpp')
