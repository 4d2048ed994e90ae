# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base']
dependencies = [cli11_dep]
sources = files('program.cpp')
