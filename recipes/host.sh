#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds the given Ninja targets of this checkout, and prints the build folder.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/meson.sh"

use_prebuilt host
build_host "$@"
echo "$build"
