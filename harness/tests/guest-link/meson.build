# SPDX-License-Identifier: GPL-2.0-or-later
fuzzers += {
  'name': 'guest-link',
  'sources': [],
  'unit': files('guest_link_fuzzer.cpp', '../../machine/events.cpp', '../../result/guest_trace.cpp'),
}
