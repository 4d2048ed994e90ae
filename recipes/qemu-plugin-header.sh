#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Prints QEMU's header for plugins.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/upstream.sh"

extract_header() {
    tar --extract --file "$source_tarball" --to-stdout --wildcards '*/include/qemu/qemu-plugin.h' \
        >"$1/qemu-plugin.h"
}

find_source qemu
folder=$(artefact qemu-header "$source_digest" extract_header)
cat "$folder/qemu-plugin.h"
