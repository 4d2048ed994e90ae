# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base']
dependencies = [archive_dep, fmt_dep, zlib_dep]
hot_sources = files('byte_source.cpp', 'csv_reader.cpp', 'gunzip.cpp', 'line_reader.cpp',
  'numbers.cpp')
