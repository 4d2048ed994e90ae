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

# is_same_release TREE WORK
is_same_release() {
    cmp --silent <(grep -E '^(VERSION|PATCHLEVEL|SUBLEVEL) =' "$1/Makefile") \
        <(grep -E '^(VERSION|PATCHLEVEL|SUBLEVEL) =' "$2/src/Makefile")
}

# build_other_release TREE FRAGMENT...: such a tree is built as it is, without our mechanisms. It is
# copied first, because Kbuild refuses a tree that has been built in, and a path with spaces. The copy
# goes by content, so that Make sees each change, and none in a fresh checkout.
build_other_release() {
    local dropped
    work=$cache/work/kernel-own-$(digest <<<"$1 $flavour")
    hold_lock "${work##*/}"
    mkdir -p "$work/src"
    step "copying $1" rsync --recursive --links --perms --checksum --delete --delete-excluded \
        "${not_source[@]}" "$1/" "$work/src/"
    dropped=$(configure_kernel "$work/src" "$work/build" "${@:2}")
    [[ ! $dropped ]] || say "$1 does not have: $dropped"
    step "building the kernel" kbuild "$work/src" "$work/build" Image scripts_gdb
}
