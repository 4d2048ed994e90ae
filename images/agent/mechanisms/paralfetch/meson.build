# SPDX-License-Identifier: GPL-2.0-or-later
agent_sources += files('paralfetch.cpp')
agent_mechanisms += 'paralfetch'
