# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['devices/flash', 'devices/memory', 'harness/support', 'harness/page-cache',
  'harness/papers']
sources = files('hybrid_cache.cpp', 'live.cpp', 'traces.cpp')
papers += 'hybrid_cache'
