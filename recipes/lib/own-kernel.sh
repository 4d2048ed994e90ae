# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Builds a user's own Linux tree, which is never written to.

# What a build in the user's tree may have left there, and hidden files such as .git. Debian's
# .gitignore ignores all of the top folder, so what a build needs from there is taken first.
not_source=(--exclude='.*' --exclude='*.'{o,a,ko,orig,rej,order,symvers} --exclude='*~'
    --exclude=generated/ --exclude=/include/config/ --exclude=/vmlinux'*'
    --include=/{'*/',Kbuild,Kconfig,Makefile} --filter=':- .gitignore')

# list_differences TREE WORK RSYNC_ARGUMENT...
list_differences() {
    rsync --dry-run --recursive --info=nonreg0 --out-format='%n' "${@:3}" "$1/" "$2/src/" |
        sed '\|/$|d'
}

# stage_own_changes TREE WORK: stages each file of the tree that may differ from upstream's.
stage_own_changes() {
    local path
    touch "$2/manifest"
    list_differences "$1" "$2" "${not_source[@]}" >"$2/suspects"
    {
        list_differences "$1" "$2" --checksum --files-from="$2/suspects"
        sed 's|^\./||' "$2/manifest"
    } | sort -u >"$2/changed"
    while read -r path; do
        [[ -f $1/$path ]] || continue
        if [[ -f $2/src/$path ]] && ! grep -qxF "./$path" "$2/manifest"; then
            stage_upstream_file "$2" "$path"
        fi
        install -D --mode="$(stat --format %a "$1/$path")" "$1/$path" "$2/stage/$path"
    done <"$2/changed"
}

# Prints the name and checksum of each staged file that upstream does not have as it is.
list_staged_changes() {
    comm -23 <(cd "$1/stage" && find . -type f -print0 | xargs -0r sha256sum | sort) \
        <(cd "$1/pristine" && find . -type f -print0 | xargs -0r sha256sum | sort)
}

# release_of TREE: prints VERSION.PATCHLEVEL.SUBLEVEL.
release_of() {
    sed -nE 's/^(VERSION|PATCHLEVEL|SUBLEVEL) = *([0-9]*).*/\2/p' "$1/Makefile" | paste -sd .
}

# is_same_release TREE WORK
is_same_release() { [[ $(release_of "$1") == "$(release_of "$2/src")" ]]; }

# stage_fitting_mechanisms TREE OVERLAY: stages those that the tree lacks and whose patches apply.
stage_fitting_mechanisms() {
    local name patches
    for name in "${mechanisms[@]}"; do
        [[ ! -d $1/mm/$name ]] || continue
        patches=("$checkout/guest-kernel/$name"/*.patch)
        cp -r "$2/stage" "$2/trial"
        sed -n 's|^--- a/\([^[:space:]]*\).*|\1|p' "${patches[@]}" /dev/null |
            rsync --ignore-existing --ignore-missing-args --files-from=- "$1/" "$2/trial/"
        if cat "${patches[@]}" /dev/null |
            patch --directory "$2/trial" --strip 1 --forward --batch --quiet >/dev/null; then
            stage_mechanism "$2" "$name"
        else
            say "the patches of $name do not apply to $1, which is built without it"
        fi
        rm -rf "$2/trial"
    done
}

# copy_own_tree TREE WORK: with the mechanisms, if it is a 6.12 of any sublevel. The copy goes by
# content, so that Make sees each change, and none in a fresh checkout.
copy_own_tree() {
    local overlay=$2/overlay
    rm -rf "$overlay"
    mkdir -p "$2/src" "$overlay"/{pristine,stage}
    ln -s "$1" "$overlay/src"
    [[ $(release_of "$1") != 6.12.* ]] || stage_fitting_mechanisms "$1" "$overlay"
    # Of two files with one name, rsync takes the first.
    step "copying $1" rsync --recursive --links --perms --checksum --delete --delete-excluded \
        "${not_source[@]}" "$overlay/stage/" "$1/" "$2/src/"
}

# build_other_release TREE FRAGMENT...: such a tree is built whole. It is copied first, because Kbuild
# refuses a tree that has been built in, and a path with spaces.
build_other_release() {
    local dropped
    work=$cache/work/kernel-own-$(digest <<<"$1 $flavour")
    hold_lock "${work##*/}"
    copy_own_tree "$1" "$work"
    dropped=$(configure_kernel "$work/src" "$work/build" "${@:2}")
    [[ ! $dropped ]] || say "$1 does not have: $dropped"
    step "building the kernel" kbuild "$work/src" "$work/build" Image scripts_gdb
}
