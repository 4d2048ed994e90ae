#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds the guest kernel: Linux 6.12 with guest-kernel/ laid over it.
# Prints a folder that holds Image, vmlinux, config, version and a link to the work tree.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/upstream.sh"
source "$checkout/recipes/lib/kbuild.sh"

build_kernel() {
    prepare_kernel_tree
    step "building the kernel" kbuild "$work/src" "$work/build" Image scripts_gdb
    collect_kernel "$work" "$1"
}

select_kernel_tree
key=$({ echo "$source_digest" && list_contents "${kernel_inputs[@]}"; } | digest)
artefact kernel "$key" build_kernel "${work##*/}"
