# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'devices/flash', 'devices/memory']
sources = files('bootable.cpp', 'clusters.cpp', 'keys.cpp', 'loader.cpp', 'profile.cpp')
