#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds the guest kernel: Linux 6.12 with guest-kernel/ laid over it.
# Prints a folder that holds Image, vmlinux, config, version and a link to the work tree.
#
#   --debug                 with KASAN, lockdep and the VM's own checks
#   --stock                 without the mechanisms
#   --tree FOLDER           from a source tree of the user's, with its kernel/configs/handset.config
#   --compile [TARGET...]   only compiles the targets (default: the mechanisms), and runs sparse

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/upstream.sh"
source "$checkout/recipes/lib/kbuild.sh"
source "$checkout/recipes/lib/own-kernel.sh"

stage_tree() {
    unpack_source Linux "$work"
    begin_overlay "$work"
    [[ ! $tree ]] || stage_own_changes "$tree" "$work"
    stage_mechanisms "$work"
}

configure_staged_tree() {
    local dropped
    finish_overlay "$work"
    dropped=$(configure_kernel "$work/src" "$work/build" "${fragments[@]}")
    [[ ! $dropped ]] || die "the kernel's configuration did not take: $dropped"
}

collect() { collect_kernel "$work" "$1"; }

build_staged_tree() {
    configure_staged_tree
    step "building the kernel" kbuild "$work/src" "$work/build" Image scripts_gdb
    collect "$1"
    mark_unlocked "$1"
}

build_our_tree() {
    stage_tree
    build_staged_tree "$1"
}

# A tree of our own release is built as a few changes to the work tree, which takes seconds.
build_own_tree() {
    [[ -f $tree/Makefile && -d $tree/arch/arm64 ]] || refuse "$tree is not a Linux source tree"
    [[ ! -f $tree/kernel/configs/handset.config ]] || fragments+=("$tree/kernel/configs/handset.config")
    hold_lock "${work##*/}"
    unpack_source Linux "$work"
    if is_same_release "$tree" "$work"; then
        stage_tree
        key=$({ echo "$key" && list_staged_changes "$work"; } | digest)
        artefact kernel "$key" build_staged_tree own-kernel
    else
        build_other_release "$tree" "${fragments[@]}"
        artefact kernel "$(digest <"$work/build/vmlinux")" collect own-kernel
    fi
}

# Sparse has findings in upstream's headers too; only those in our files count.
compile_and_check() {
    local folders=("${mechanisms[@]/%//}") findings
    folders=("${folders[@]/#/mm/}")
    (($# > 0)) || set -- "${folders[@]}"
    (($# > 0)) || return 0
    require_packages sparse
    hold_lock "${work##*/}"
    stage_tree
    configure_staged_tree
    findings=$(kbuild "$work/src" "$work/build" --silent --keep-going C=2 "$@" 2>&1) ||
        die "the kernel does not compile:"$'\n'"$findings"
    findings=$(grep -F "${folders[@]/#/-e/}" <<<"$findings") || return 0
    die "sparse found:"$'\n'"$findings"
}

(($# > 0)) || use_prebuilt kernel
flavour=kernel
tree=
inputs=(guest-kernel/config)
while (($# > 0)) && [[ $1 != --compile ]]; do
    case $1 in
    --debug) flavour=debug-kernel inputs+=(guest-kernel/debug.config) ;;
    --stock) mechanisms=() ;;
    --tree) tree=$(realpath -m "${2:?--tree needs a folder}") && shift ;;
    *) refuse "unknown option $1" ;;
    esac
    shift
done
fragments=("${inputs[@]/#/$checkout/}")
for name in "${mechanisms[@]}"; do
    inputs+=("guest-kernel/$name")
    fragments+=("$checkout/guest-kernel/$name/config")
done

require_kernel_tools
find_source linux "$flavour"
inputs+=(recipes/kernel.sh recipes/lib/{kbuild,upstream}.sh)
key=$({ echo "$source_digest $source_unlocked" && list_contents "${inputs[@]}"; } | digest)
if (($# > 0)); then
    compile_and_check "${@:2}"
elif [[ $tree ]]; then
    build_own_tree
else
    artefact kernel "$key" build_our_tree "${work##*/}"
fi
