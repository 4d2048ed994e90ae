# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['harness/support', 'harness/result', 'harness/runner', 'harness/report']
sources = files('paper.cpp', 'report.cpp')
