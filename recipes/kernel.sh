#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds the guest kernel: Linux 6.12 with guest-kernel/ laid over it.
# Prints a folder that holds Image, vmlinux, config, version and a link to the work tree.
#
#   --compile [TARGET...]   only compiles the targets (default: the mechanisms), and runs sparse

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

# Sparse has findings in upstream's headers too; only those in our files count.
compile_and_check() {
    local name folders=() findings
    for name in "${mechanisms[@]}"; do
        folders+=("mm/$name/")
    done
    (($# > 0)) || set -- "${folders[@]}"
    (($# > 0)) || return 0
    hold_lock "${work##*/}"
    prepare_kernel_tree
    findings=$(kbuild "$work/src" "$work/build" --silent --keep-going C=2 "$@" 2>&1) ||
        die "the kernel does not compile:"$'\n'"$findings"
    findings=$(grep -F "${folders[@]/#/-e/}" <<<"$findings") || return 0
    die "sparse found:"$'\n'"$findings"
}

select_kernel_tree
if [[ ${1:-} == --compile ]]; then
    require_packages sparse
    compile_and_check "${@:2}"
    exit
fi
key=$({ echo "$source_digest" && list_contents "${kernel_inputs[@]}"; } | digest)
artefact kernel "$key" build_kernel "${work##*/}"
