# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['harness/support', 'harness/papers']
sources = files('paralfetch.cpp')
papers += 'paralfetch'
