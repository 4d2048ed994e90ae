# SPDX-License-Identifier: GPL-2.0-or-later
dependencies = [fmt_dep, toml_dep]
sources = files('spelling.cpp', 'text_decoder.cpp', 'toml_file.cpp', 'toml_text.cpp',
  'toml_value.cpp', 'units.cpp')
# A unit apart: the models use the settings alone, and so bring no other library into QEMU.
hot_sources = files('settings.cpp')
