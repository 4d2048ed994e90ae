# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('hybrid_cache.cpp', 'live.cpp', 'traces.cpp')
papers += 'hybrid_cache'
