# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The content-keyed cache that every recipe builds into.
#
# A recipe prints the folder of its finished artefact on standard output, and progress on standard
# error. A folder appears by one rename, so a folder that exists is whole.

set -euo pipefail
shopt -s inherit_errexit nullglob
umask 022
export LC_ALL=C

checkout=$(cd -P "${BASH_SOURCE[0]%/*}/../.." && pwd)
cache=${HANDSET_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/handset}
[[ $cache == /* ]] || cache=$PWD/$cache
export HANDSET_CACHE=$cache CCACHE_DIR=$cache/ccache CCACHE_NOHASHDIR=1 CCACHE_DEPEND=1
export CCACHE_COMPRESSLEVEL=1

say() { printf 'handset: %s\n' "$*" >&2; }

die() {
    say "$@"
    exit 125
}

# As die, for a fault in what the user gave.
refuse() {
    say "$@"
    exit 2
}

# An installed handset comes with some artefacts. Ends the recipe with that of its kind, if any.
use_prebuilt() {
    local folder
    for folder in "$checkout/prebuilt/$1"/*; do
        echo "$folder"
        exit
    done
}

# Prints a short digest of standard input.
digest() {
    local sum
    sum=$(sha256sum)
    echo "${sum:0:16}"
}

# Prints the name and checksum of every file under the given paths of the checkout, less the docs.
list_contents() {
    (cd "$checkout" && find "$@" -type f ! -name '*.md' -print0 | sort -z | xargs -0r sha256sum)
}

# Holds the named lock until the calling shell ends.
hold_lock() {
    local descriptor
    [[ -d $cache/locks ]] || mkdir -p "$cache/locks" || die "cannot write to the cache, $cache"
    exec {descriptor}>"$cache/locks/$1"
    if ! flock --nonblock "$descriptor"; then
        say "waiting for another build of $1"
        flock "$descriptor"
    fi
}

# debugfs and e2fsck can end with status 0 on a full disk, and leave a broken image. So whatever ends
# with the disk nearly full has failed.
require_room() {
    local least_mib=64
    (($(stat --file-system --format '%a * %S' "$cache") >> 20 >= least_mib)) ||
        die "the disk of $cache is full; 'handset clean' trims the cache, and HANDSET_CACHE moves it"
}

# step TITLE COMMAND...: runs a long command with its output in a log, of which a terminal sees the
# latest line and a failure prints the end.
step() {
    local title=$1 log started=$SECONDS worker status=0
    shift
    mkdir -p "$cache/logs"
    log=$(mktemp "$cache/logs/${title//[^a-zA-Z0-9]/-}.XXXXXX")
    say "$title"
    # A background job of a script ignores Ctrl-C unless it is told otherwise.
    (trap - INT QUIT && "$@") >"$log" 2>&1 </dev/null &
    worker=$!
    if [[ -t 2 ]]; then
        while kill -0 "$worker" 2>/dev/null; do
            printf '\r\033[K  %4d s  %.68s' $((SECONDS - started)) "$(tail -n 1 "$log")" >&2
            sleep 0.25
        done
        printf '\r\033[K' >&2
    fi
    wait "$worker" || status=$?
    require_room
    if ((status != 0)); then
        tail -n 60 "$log" >&2
        die "$title failed; the whole log is $log"
    fi
    rm -f "$log"
    ((SECONDS - started < 5)) || say "$title took $((SECONDS - started)) s"
}

# artefact KIND KEY BUILDER [LOCK]: prints the artefact's folder, first calling `BUILDER FOLDER` to
# fill it if it is missing. The folder's time is that of its last use, for `handset clean`.
artefact() {
    local folder=$cache/$1/$2
    if [[ ! -d $folder ]]; then
        (
            hold_lock "${4:-$1}"
            [[ ! -d $folder ]] || exit 0
            rm -rf "$folder.partial"
            mkdir -p "$folder.partial"
            "$3" "$folder.partial" >&2
            mv -T "$folder.partial" "$folder"
        )
    fi
    touch -c "$folder"
    echo "$folder"
}
