# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['harness/support', 'harness/result', 'harness/papers']
sources = files('asap.cpp', 'measures.cpp', 'runs.cpp')
papers += 'asap'
