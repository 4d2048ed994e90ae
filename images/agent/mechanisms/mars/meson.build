# SPDX-License-Identifier: GPL-2.0-or-later
agent_sources += files('churn.cpp', 'mars.cpp', 'runtime_gate.cpp')
agent_mechanisms += 'mars'
