# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_HYBRID_CACHE) += core.o mover.o recorder.o sysfs.o tier.o tracker.o
obj-$(CONFIG_HYBRID_CACHE) += policy/cache.o policy/hybrid.o
obj-$(CONFIG_HYBRID_CACHE_KUNIT_TEST) += tracker-test.o
