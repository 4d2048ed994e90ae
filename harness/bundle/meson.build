# SPDX-License-Identifier: GPL-2.0-or-later
uses = ['base', 'harness/support']
dependencies = [archive_dep]
sources = files('bundle.cpp', 'oci.cpp', 'tar.cpp')
