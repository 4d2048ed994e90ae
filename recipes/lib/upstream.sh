# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Upstream sources, and the long-lived work trees in which our files are laid over them.

source "$checkout/recipes/lib/sources.sh"

# find_source linux|qemu [FLAVOUR]: sets source_tarball, source_digest, source_unlocked to how it
# differs from the lock, and work to the work tree.
find_source() {
    local folder stamp flavour=${2:-${1/linux/kernel}} own_tarball=HANDSET_${1^^}_TARBALL
    source_unlocked=
    if [[ ${!own_tarball:-} ]]; then
        [[ -f ${!own_tarball} ]] || refuse "the $1 tarball ${!own_tarball} does not exist"
        source_tarball=$(realpath "${!own_tarball}")
        stamp=$cache/stamps/tarball-$(stat --format '%n %s %y' "$source_tarball" | digest)
        mkdir -p "${stamp%/*}"
        [[ -s $stamp ]] || digest <"$source_tarball" >"$stamp"
    else
        folder=$(source_folder "$1")
        warn_if_unlocked "$folder"
        [[ ! -f $folder/unlocked ]] || source_unlocked=$(<"$folder/unlocked")
        source_tarball=$folder/source.tar
        stamp=$folder/digest
    fi
    source_digest=$(<"$stamp")
    # shellcheck disable=SC2034 # The recipes read it.
    work=$cache/work/$flavour-$source_digest
}

# mark_unlocked FOLDER: an artefact that is marked so must have source_unlocked in its key.
mark_unlocked() { [[ ! $source_unlocked ]] || echo "$source_unlocked" >"$1/unlocked"; }

# unpack_source NAME WORK: unpacks source_tarball as WORK/src, once.
unpack_source() {
    [[ ! -d $2/src ]] || return 0
    rm -rf "$2"
    mkdir -p "$2/src.partial" "$2/pristine"
    step "unpacking $1" tar --extract --file "$source_tarball" --directory "$2/src.partial" \
        --strip-components 1 --no-same-owner
    mv "$2/src.partial" "$2/src"
}

# An overlay is put together in WORK/stage and then copied to WORK/src by checksum, so that only what
# differs from the last build is rebuilt. WORK/pristine holds each upstream file that was ever edited.
begin_overlay() {
    rm -rf "$1/stage"
    cp -r "$1/pristine" "$1/stage"
}

# stage_upstream_file WORK PATH: makes an upstream file ready to be edited in the stage.
stage_upstream_file() {
    [[ ! -e $1/pristine/$2 ]] || return 0
    install -D --mode="$(stat --format %a "$1/src/$2")" "$1/src/$2" "$1/pristine.partial"
    mkdir -p "$(dirname "$1/pristine/$2")" "$(dirname "$1/stage/$2")"
    cp "$1/pristine.partial" "$1/stage/$2"
    mv "$1/pristine.partial" "$1/pristine/$2"
}

# stage_patch WORK PATCH
stage_patch() {
    local path
    while read -r path; do
        stage_upstream_file "$1" "$path"
    done < <(sed -n 's|^--- a/\([^[:space:]]*\).*|\1|p' "$2")
    patch --directory "$1/stage" --strip 1 --forward --batch --quiet --no-backup-if-mismatch <"$2" ||
        die "${2#"$checkout"/} does not apply"
}

# Copies the stage to the source tree, and removes what an earlier overlay added and this one lacks.
finish_overlay() {
    (cd "$1/stage" && find . -type f | sort) >"$1/manifest.new"
    touch "$1/manifest"
    comm -23 "$1/manifest" "$1/manifest.new" | (cd "$1/src" && xargs -rd '\n' rm -f)
    mv "$1/manifest.new" "$1/manifest"
    rsync --recursive --checksum "$1/stage/" "$1/src/"
}
