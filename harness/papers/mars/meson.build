# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['devices/flash', 'harness/support', 'harness/result', 'harness/papers']
sources = files('mars.cpp', 'relaunches.cpp')
papers += 'mars'
