# SPDX-License-Identifier: GPL-2.0-or-later
agent_sources += files('ballast.cpp', 'hybrid_cache.cpp', 'page_trace.cpp')
agent_mechanisms += 'hybrid_cache'
