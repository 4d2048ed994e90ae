#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# patch-series.sh MECHANISM FOLDER: writes a mechanism as patches for a plain Linux 6.12 tree, in the
# form that `git am` and `patch -p1` take, and prints their names.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/upstream.sh"
source "$checkout/recipes/lib/kbuild.sh"

# write_patch FILE NUMBER SUBJECT BODY PATH...
write_patch() {
    local path old
    {
        printf 'From: handset <handset@localhost>\nSubject: [PATCH %s/2] mm/%s: %s\n\n%s\n---\n' \
            "$2" "$name" "$3" "$4"
        for path in "${@:5}"; do
            old=(--label "a/$path" "$work/pristine/$path")
            [[ -f $work/pristine/$path ]] || old=(--label /dev/null /dev/null)
            diff --unified "${old[@]}" --label "b/$path" "$work/stage/$path" || (($? == 1))
        done
    } >"$1"
    echo "$1"
}

# move_last_line FILE PATTERN N: to before the Nth line from the end that matches.
move_last_line() {
    local place
    place=$(sed '$d' "$1" | grep -n "$2" | tail -n "$3" | sed -n '1s/:.*//p')
    sed -i -e "$((place - 1))a $(tail -n 1 "$1")" -e '$d' "$1"
}

(($# == 2)) || refuse "usage: ${0##*/} MECHANISM FOLDER"
name=$1
[[ " ${mechanisms[*]} " == *" $name "* ]] || refuse "'$name' is not one of: ${mechanisms[*]}"
mkdir -p "$2" || refuse "cannot make the folder $2"
require_packages patch rsync xz-utils
find_source linux
hold_lock "${work##*/}"
unpack_source Linux "$work"
begin_overlay "$work"
stage_mechanism "$work" "$name"
# Each series adds its lines at a place of its own, so that it also applies after the others.
rank=$(printf '%s\n' "${mechanisms[@]}" | grep -nxF "$name" | cut -d : -f 1)
move_last_line "$work/stage/mm/Kconfig" '^config ' $((2 * rank))
move_last_line "$work/stage/mm/Makefile" '^obj-' $((7 * rank))

added=()
edited=()
while read -r path; do
    if [[ -f $work/pristine/$path ]]; then
        edited+=("$path")
    else
        added+=("$path")
    fi
done < <(find "$work/stage" -type f -printf '%P\n' | sort)
write_patch "$2/0001-$name-add-the-mechanism.patch" 1 "add the mechanism" \
    "New files only. Nothing builds or calls them yet." "${added[@]}"
write_patch "$2/0002-$name-hook-it-in.patch" 2 "hook it in" \
    "It stays off until it is switched on in sysfs. Configure with:"$'\n\n'"$(
        grep '^CONFIG_' "$checkout/guest-kernel/$name/config")" "${edited[@]}"
