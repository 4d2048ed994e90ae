# SPDX-License-Identifier: GPL-2.0-or-later
input_sources = files('byte_source.cpp', 'csv_reader.cpp', 'gunzip.cpp', 'line_reader.cpp',
  'numbers.cpp')
harness_hot_sources += input_sources
harness_deps += dependency('zlib')
