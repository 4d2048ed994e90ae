# SPDX-License-Identifier: GPL-2.0-or-later
# The host builds the policies alone; Kbuild builds the rest.
hot_sources = files('policy/cache.c', 'policy/hybrid.c', 'policy/lru.c', 'policy/two-queue.c')
