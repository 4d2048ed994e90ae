# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The sources of Linux and QEMU, and the newer Meson that QEMU needs, as sources.lock has them.

source "$checkout/recipes/lib/lock.sh"

upstream_suite=trixie
declare -A source_packages=([linux]=linux-source-6.12 [meson]=meson [qemu]=qemu)

update_upstream_lists() {
    step "reading Debian's package lists" suite_apt "$upstream_suite" update --error-on=any
}

# current_source_row linux|meson|qemu
current_source_row() {
    if [[ $1 == qemu ]]; then
        offered_rows suite_apt "$upstream_suite" source --only-source qemu |
            grep '^qemu_10\.0\..*\.orig\.tar\.xz ' || die "Debian's archive has no QEMU 10.0"
    else
        offered_rows suite_apt "$upstream_suite" download "${source_packages[$1]}"
    fi
}

# take_source linux|meson|qemu DOWNLOAD FOLDER
take_source() {
    case $1 in
    linux)
        dpkg-deb --fsys-tarfile "$2" |
            tar --extract --to-stdout ./usr/src/linux-source-6.12.tar.xz >"$3/source.tar"
        ;;
    meson) dpkg-deb --extract "$2" "$3" ;;
    qemu) mv "$2" "$3/source.tar" ;;
    esac
    rm -f "$2"
    [[ $1 == meson ]] || digest <"$3/source.tar" >"$3/digest"
}

download_source() {
    local row=$locked
    debian_mirror >/dev/null
    step "downloading ${row%% *}" try_locked sources "$row" "$1"
    if [[ $(absent_rows "$row" "$1") ]]; then
        say_lock_is_out_of_reach "${row%% *}"
        update_upstream_lists
        row=$(cd "$1" && current_source_row "$name")
        step "downloading ${row%% *}" download_offered "$row" "$1"
        note_differences "$locked" "$row" "$1"
    fi
    take_source "$name" "$1/${row%% *}" "$1"
    echo "$row" >"$1/origin"
}

# source_folder linux|meson|qemu: the cache's sources/NAME leads to the one that was last asked for.
source_folder() {
    local name=$1 locked folder link=$cache/sources/$1
    locked=$(locked_rows sources "${source_packages[$1]}")
    [[ $locked ]] || die "recipes/locks/sources.lock does not name $1; recipes/lock.sh renews it"
    folder=$(artefact sources "$1-$(digest <<<"$locked")" download_source)
    [[ $link -ef $folder || (-d $link && ! -L $link) ]] || ln -sfT "${folder##*/}" "$link"
    echo "$folder"
}
