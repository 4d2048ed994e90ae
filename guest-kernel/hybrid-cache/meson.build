# SPDX-License-Identifier: GPL-2.0-or-later
# The host builds the policies alone; Kbuild builds the rest.
cache_policy_dep = declare_dependency(
  link_with: static_library('cache-policy',
    'policy/cache.c', 'policy/hybrid.c', 'policy/lru.c', 'policy/two-queue.c',
    override_options: hot_code),
  include_directories: root_include)
harness_deps += cache_policy_dep
