# SPDX-License-Identifier: GPL-2.0-or-later
harness_sources += files('paralfetch.cpp')
papers += 'paralfetch'
