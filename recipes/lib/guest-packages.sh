# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Debian's arm64 packages for the guest: resolved by apt, and each unpacked once into the cache.

guest_suite=bookworm
# Every file of the guest is as old as this, a month before its clock starts.
guest_epoch=1575158400
unpacked=$cache/debs

guest_apt() {
    suite_apt "$guest_suite" -o APT::Architecture=arm64 -o APT::Architectures=arm64 \
        -o Dir::State::status=/dev/null -o Dir::Etc::preferences=/dev/null \
        -o Dir::Etc::preferencesparts="$cache/apt/$guest_suite/parts" -o APT::Default-Release= \
        -o Acquire::IndexTargets::deb-src::Sources::DefaultEnabled=false \
        -o APT::Install-Recommends=false -o APT::Install-Suggests=false \
        -o APT::Cmd::Pattern-Only=true -o Debug::NoLocking=true "$@"
}

update_guest_lists() {
    step "reading Debian's arm64 package lists" guest_apt update --error-on=any
}

# Prints NAME_VERSION_ARCHITECTURE for the named packages and all that they depend on. The file
# systems are merged from the start, so usr-is-merged stands in for the converter and its Perl.
resolve_packages() {
    guest_apt install --print-uris -qq usr-is-merged "$@" | awk '{ print substr($2, 1, length($2) - 4) }' |
        sort
}

# Makes absolute links relative, so that they stay within a tree that is not the host's root.
confine_links() {
    local link target up
    while IFS=$'\t' read -r link target; do
        up=${link//[^\/]/}
        ln -sfn "${up//\//../}${target#/}" "$1/$link"
    done < <(find "$1" -type l -lname '/*' -printf '%P\t%l\n')
}

# unpack_package FILE: fills $unpacked/PACKAGE with its files, less the manuals and translations,
# and its maintainer scripts.
unpack_package() {
    local folder=$unpacked/${1##*/}
    folder=${folder%.deb}
    rm -rf "$folder.partial"
    mkdir -p "$folder.partial/files"
    dpkg-deb --control "$1" "$folder.partial/control"
    dpkg-deb --fsys-tarfile "$1" | tar --extract --directory "$folder.partial/files" \
        --no-same-owner --no-same-permissions --anchored \
        --exclude=./usr/share/{doc,man,info,locale,help,lintian} \
        --transform 's,^\./\(s\?bin\|lib\)\(/\|$\),./usr/\1\2,S'
    confine_links "$folder.partial/files"
    find "$folder.partial/files" -exec touch --no-dereference --date "@$guest_epoch" {} +
    mv -T "$folder.partial" "$folder"
    rm "$1"
}

download_packages() {
    mkdir -p "$1"
    (cd "$1" && guest_apt download "${@:2}")
}

unpack_downloads() {
    export -f unpack_package confine_links
    export unpacked guest_epoch
    # shellcheck disable=SC2016 # The inner shell expands it.
    find "$1" -name '*.deb' -print0 | xargs -0r -n 1 -P "$(nproc)" \
        bash -euo pipefail -c 'echo "${1##*/}"; unpack_package "$1"' unpack
}

# fetch_packages LIST: brings the packages that a file lists into $unpacked.
fetch_packages() {
    local package missing=() downloads=$cache/apt/$guest_suite/downloads
    while read -r package; do
        [[ -d $unpacked/$package ]] || missing+=("${package%%_*}")
    done <"$1"
    ((${#missing[@]} > 0)) || return 0
    step "downloading ${#missing[@]} arm64 packages" download_packages "$downloads" "${missing[@]}"
    step "unpacking ${#missing[@]} arm64 packages" unpack_downloads "$downloads"
}
