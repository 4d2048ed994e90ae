# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'harness/support', 'harness/result', 'harness/runner', 'harness/report']
sources = files('baseline.cpp', 'precision.cpp', 'reporter.cpp', 'study.cpp')
