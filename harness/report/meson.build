# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/flash', 'harness/support', 'harness/result']
sources = files('gate.cpp', 'html.cpp', 'page.cpp', 'reasons.cpp', 'table.cpp', 'tables.cpp',
  'timeline.cpp', 'trace.cpp')
