# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_ASAP) += asap.o
asap-y := access.o anon-table.o apps.o audit.o core.o extents.o file-table.o headroom.o \
	  log.o prepage-anon.o prepage-file.o proc.o profile.o sysfs.o workers.o

obj-$(CONFIG_ASAP_KUNIT_TEST) += tests/anon-test.o tests/file-test.o
