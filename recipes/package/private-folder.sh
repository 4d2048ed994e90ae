#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# private-folder.sh FOLDER AGENT BUILT_FILE...: makes what is installed as lib/handset. It is laid out
# as the checkout is, with the artefacts under prebuilt/. Meson calls it from the top of its build.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/../lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"

# add_artefact KIND FOLDER
add_artefact() {
    rsync --archive --mkpath --link-dest="$2" --exclude=/work --exclude='/handset-*-test' "$2/" \
        "$private/prebuilt/$1/${2##*/}/"
}

# They go where the program looks for them in a kernel's work tree.
add_gdb_helpers() (
    cd "$kernel/work"
    rsync --recursive --relative --copy-links --exclude='.*' --exclude=__pycache__ \
        build/{vmlinux-gdb.py,scripts/gdb} "$private/prebuilt/kernel/${kernel##*/}/work/"
)

# The recipes come along, to build the guest's image and the user's own kernels.
add_resources() (
    cd "$checkout"
    rsync --archive --relative --exclude=tests --exclude=meson.build --exclude=/recipes/check \
        --exclude=/recipes/package devices/profiles/{*.toml,measure.*} guest-kernel images recipes \
        "$private/"
    find harness -type f ! -name '*.[ch]pp' ! -name meson.build ! -path '*/tests/*' |
        rsync --archive --files-from=- . "$private/"
)

require_packages rsync
private=$(realpath -m "$1")
rm -rf "$private"
kernel=$("$checkout/recipes/kernel.sh")
qemu=$("$checkout/recipes/qemu.sh")
agent=$("$checkout/recipes/agent.sh" "$2")
add_artefact kernel "$kernel"
add_artefact qemu "$qemu"
add_artefact agent "$agent"
realpath --relative-to . "${@:3}" | rsync --archive --files-from=- --mkpath . "$private/prebuilt/host/build/"
add_gdb_helpers
add_resources
