# SPDX-License-Identifier: GPL-2.0-or-later
suites += {'name': 'profiles', 'sources': files('profile_test.cpp'), 'dependencies': profiles_dep}
fuzzers += {'name': 'profile',
            'sources': [files('profile_fuzzer.cpp'), sources_of['base'], sources_of['devices/profiles']]}
