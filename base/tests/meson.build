# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'settings', 'sources': files('settings_test.cpp'), 'dependencies': base_dep}
