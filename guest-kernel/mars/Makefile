# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_MARS) += mars.o
mars-y := apps.o areas.o core.o discard.o extents.o launch.o reader.o request.o reserve.o sysfs.o

obj-$(CONFIG_MARS_KUNIT_TEST) += tests/extents-test.o tests/reserve-test.o
