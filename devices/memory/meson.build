# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base']
hot_sources = files('banks.cpp', 'cache.cpp', 'config.cpp', 'counters.cpp', 'system.cpp')
