# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['devices/flash', 'harness/support', 'harness/papers']
sources = files('together.cpp')
papers += 'together'
