#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Installs those of the named host packages that are missing: tools that only some commands need.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"

require_packages "$@"
