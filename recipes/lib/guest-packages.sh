# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Debian's arm64 packages for the guest: locked or resolved by apt, and each unpacked once into the cache.

source "$checkout/recipes/lib/lock.sh"

guest_suite=bookworm
# Every file of the guest is as old as this, a month before its clock starts.
guest_epoch=1575158400
unpacked=$cache/debs
downloads=$cache/apt/$guest_suite/downloads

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

# Prints the rows of the named packages and of all that they depend on. The file systems are merged
# from the start, so usr-is-merged stands in for the converter and its Perl.
resolve_packages() { offered_rows guest_apt install usr-is-merged "$@"; }

base_package_names() { sed '/^#/d' "$checkout/images/system/packages" | tr -s ' \n' '\n' | sed '/^$/d' | sort; }

resolve_base_packages() {
    local names
    mapfile -t names < <(base_package_names)
    resolve_packages "${names[@]}"
}

# list_packages ROWS: prints NAME_VERSION_ARCHITECTURE for each.
list_packages() { sed -n 's/\.deb .*//p' <<<"$1" | sort; }

# Makes absolute links relative, so that they stay within a tree that is not the host's root.
confine_links() {
    local link target up
    while IFS=$'\t' read -r link target; do
        up=${link//[^\/]/}
        ln -sfn "${up//\//../}${target#/}" "$1/$link"
    done < <(find "$1" -type l -lname '/*' -printf '%P\t%l\n')
}

# unpack_package FILE: fills $unpacked/PACKAGE with its files, less the manuals and translations,
# its maintainer scripts and its licences.
unpack_package() {
    local folder=$unpacked/${1##*/}
    folder=${folder%.deb}
    rm -rf "$folder.partial"
    mkdir -p "$folder.partial"/{files,licences}
    dpkg-deb --control "$1" "$folder.partial/control"
    dpkg-deb --fsys-tarfile "$1" | tar --extract --directory "$folder.partial/files" \
        --no-same-owner --no-same-permissions --anchored \
        --exclude=./usr/share/{man,info,locale,help,lintian} \
        --transform 's,^\./\(s\?bin\|lib\)\(/\|$\),./usr/\1\2,S'
    find "$folder.partial/files" -type f -regex '.*/usr/share/doc/[^/]*/copyright' \
        -exec cp {} "$folder.partial/licences/" \;
    rm -rf "$folder.partial/files/usr/share/doc"
    confine_links "$folder.partial/files"
    find "$folder.partial/files" -exec touch --no-dereference --date "@$guest_epoch" {} +
    rm -rf "$folder"
    mv -T "$folder.partial" "$folder"
    rm "$1"
}

unpack_downloads() {
    export -f unpack_package confine_links
    export unpacked guest_epoch
    # shellcheck disable=SC2016 # The inner shell expands it.
    find "$1" -name '*.deb' -print0 | xargs -0r -n 1 -P "$(nproc)" \
        bash -euo pipefail -c 'echo "${1##*/}"; unpack_package "$1"' unpack
}

# not_unpacked ROWS
not_unpacked() {
    local file rest
    while read -r file rest; do
        [[ ! $file || -d $unpacked/${file%.deb}/licences ]] || echo "$file $rest"
    done <<<"$1"
}

# fetch_with DOWNLOADER... ROWS: brings into $unpacked what `DOWNLOADER... ROWS FOLDER` gets.
fetch_with() {
    local rows
    rows=$(not_unpacked "${*: -1}")
    [[ $rows ]] || return 0
    debian_mirror >/dev/null
    step "downloading $(wc -l <<<"$rows") arm64 packages" "${@:1:$#-1}" "$rows" "$downloads"
    step "unpacking the arm64 packages" unpack_downloads "$downloads"
}

# fetch_packages ROWS: they are what the mirror offers now.
fetch_packages() { fetch_with download_offered "$1"; }

# fetch_base_packages FOLDER: lists them in FOLDER/list. Locked and current packages might not fit
# together, so if one locked package cannot be had, all are the current ones.
fetch_base_packages() {
    local locked rows absent
    locked=$(locked_rows guest)
    if [[ $(lock_value guest packages) != "$(base_package_names | digest)" ]]; then
        say "images/system/packages has changed, so the mirror's current versions are used; recipes/lock.sh locks them"
    else
        fetch_with try_locked guest "$locked"
        absent=$(not_unpacked "$locked")
        [[ $absent ]] || { list_packages "$locked" >"$1/list" && return; }
        say_lock_is_out_of_reach "${absent%% *}"
    fi
    update_guest_lists
    rows=$(resolve_base_packages)
    fetch_packages "$rows"
    list_packages "$rows" >"$1/list"
    note_differences "$locked" "$rows" "$1"
}
