# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base']
dependencies = [archive_dep, cpp.find_library('bz2'), dependency('libzstd'), fmt_dep, zlib_dep]
hot_sources = files('byte_reader.cpp', 'byte_source.cpp', 'csv_reader.cpp', 'decompress.cpp',
  'line_reader.cpp', 'numbers.cpp', 'unwrap.cpp')
