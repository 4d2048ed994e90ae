# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_PARALFETCH) += core.o device.o ext4.o f2fs.o fetch.o forecast.o gather.o launch.o \
			    learn.o monitor.o pageset.o plan.o schedule.o store.o sysfs.o tuning.o \
			    volume.o
obj-$(CONFIG_PARALFETCH_KUNIT_TEST) += tests/plan-test.o tests/property-test.o \
				       tests/schedule-test.o tests/tuning-test.o
