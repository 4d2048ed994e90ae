# SPDX-License-Identifier: GPL-2.0-or-later
# These tests need none of libqos, which would add to every first build.
handset_qtest = declare_dependency(
  link_with: static_library('handset-qtest', genh,
    '../libqmp.c', '../libqtest.c', 'machine.c', 'mmc-driver.c', 'ufs-driver.c',
    dependencies: qemuutil, build_by_default: false),
  dependencies: qemuutil)
