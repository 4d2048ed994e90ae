# SPDX-License-Identifier: GPL-2.0-or-later
agent_sources += files('asap.cpp', 'candidate_table.cpp')
agent_mechanisms += 'asap'
