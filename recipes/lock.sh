#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Renews recipes/locks/ with the versions that the mirror has now.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/sources.sh"
source "$checkout/recipes/lib/guest-packages.sh"

# heading SUITE: the snapshot service takes in a release within hours of its date.
heading() {
    local released
    released=$(sed -n 's/^Date: //p' "$cache/apt/$1/lists/"*Release /dev/null)
    [[ $released ]] || die "the mirror's $1 has no date"
    echo "# From Debian's $1. recipes/lock.sh writes this file."
    date --utc --date "$released + 1 day" '+snapshot %Y%m%dT%H%M%SZ'
}

lock_sources() {
    local name
    update_upstream_lists
    heading "$upstream_suite"
    for name in linux meson qemu; do
        current_source_row "$name"
    done
}

lock_guest() {
    update_guest_lists
    heading "$guest_suite"
    echo "packages $(base_package_names | digest)"
    resolve_base_packages
}

(($# == 0)) || refuse "usage: ${0##*/}"
hold_lock system
hold_lock sources
# apt passes over a file that the working folder has already.
cd "$cache/locks"
sources=$(lock_sources)
guest=$(lock_guest)
echo "$sources" >"$checkout/recipes/locks/sources.lock"
echo "$guest" >"$checkout/recipes/locks/guest.lock"
say "renewed recipes/locks/; the figures move with what changed there, so renew your baselines too"
