# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'harness/support', 'harness/machine', 'harness/result']
sources = files('comparison.cpp', 'gate.cpp', 'html.cpp', 'page.cpp', 'table.cpp', 'tables.cpp',
  'timeline.cpp', 'trace.cpp')
