#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds the guest's partitions.
#
#     image.sh [--data f2fs|ext4] [--package NAME]...
#     image.sh --host-packages
#
# Prints a folder that holds system.img, data.img, packages (each with its version), version, and
# unlocked if the packages are not those of the lock.
# The system partition has Debian's files only and /data has ours, so an edit of ours costs seconds.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/host-system.sh"
source "$checkout/recipes/lib/guest-packages.sh"
source "$checkout/recipes/lib/guest-setup.sh"
source "$checkout/recipes/lib/guest-disk.sh"

system_mib=2048
data_mib=2048
system_uuid=68616e64-7365-4400-8000-000000000001
data_uuid=68616e64-7365-4400-8000-000000000002
java=/usr/lib/jvm/java-17-openjdk-arm64/bin/java
image_tools=(debian-archive-keyring e2fsprogs f2fs-tools g++-aarch64-linux-gnu qemu-user)
[[ $(host_release) != 'debian 12' ]] || image_tools+=(python3.11)

build_tree() {
    require_packages "${image_tools[@]}"
    fetch_base_packages "$1"
    step "setting up the guest's packages" make_base_tree "$1/tree" "$1/list"
}

build_system() {
    require_packages "${image_tools[@]}"
    cp "$base/list" "$1/"
    make_ext4 "$1/system.img" "${system_mib}M" "$system_uuid"
    step "writing the system partition" write_ext4 "$1/system.img" "$base/tree"
}

# extend_base FOLDER: the base's files keep their places, so other apps' numbers barely move.
extend_base() {
    local needed_mib
    cp --archive --link "$base/tree" "$1/tree"
    add_packages "$1/tree" "$1/added"
    cp --sparse=always "$system/system.img" "$1/"
    needed_mib=$(find "$1/tree" -printf '%s\n' | awk '{ sum += $1 + 4096 } END { print int(sum / 2^20) }')
    needed_mib=$(((needed_mib * 9 / 8 / 512 + 1) * 512))
    ((needed_mib <= system_mib)) || e2fs resize2fs "$1/system.img" "${needed_mib}M"
    write_ext4 "$1/system.img" "$1/tree" "$base/tree"
    rm -rf "$1/tree"
}

build_extended() {
    local present reason rows
    require_packages "${image_tools[@]}"
    mapfile -t present < <(cut -d _ -f 1 "$base/list")
    update_guest_lists
    if ! rows=$(resolve_packages "${present[@]}" "${extra[@]}" 2>"$1/errors"); then
        reason=$(sed -n 's/^E: //p' "$1/errors")
        rm -r "$1"
        refuse "--package ${extra[*]}: not to be had from Debian 12 for arm64. $reason"
    fi
    rows=$(join -t _ -v 1 <(sort -t _ -k 1,1 <<<"$rows") <(sort -t _ -k 1,1 "$base/list"))
    fetch_packages "$rows"
    list_packages "$rows" | sort -t _ -k 1,1 >"$1/added"
    sort "$base/list" "$1/added" >"$1/list"
    step "adding ${extra[*]} to the system partition" extend_base "$1"
}

# compile_for_guest FOLDER: compiles $source into the folder. It takes the guest's own headers and
# libraries, since those of a newer host would ask for symbols that the guest lacks.
compile_for_guest() {
    local name=${source##*/} usr=$base/tree/usr folder
    local options=(-O2 -s -Wall -Wextra -Werror -nostdinc "--sysroot=$base/tree"
        "-B$usr/lib/aarch64-linux-gnu" "-L$usr/lib/gcc/aarch64-linux-gnu/12")
    [[ $name != *.cpp ]] || options+=(-isystem "$usr/include/c++/12" -isystem "$usr/include/aarch64-linux-gnu/c++/12")
    for folder in "$(aarch64-linux-gnu-gcc -print-file-name=include)" "$usr"/include{/aarch64-linux-gnu,}; do
        options+=(-isystem "$folder")
    done
    case $name in
    *.c) aarch64-linux-gnu-gcc "${options[@]}" -o "$1/${name%.*}" "$source" ;;
    *.cpp) aarch64-linux-gnu-g++ -std=c++20 "${options[@]}" -o "$1/${name%.*}" "$source" ;;
    *.java)
        emulate "$base/tree" "$java" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC \
            -XX:-UsePerfData --module jdk.compiler/com.sun.tools.javac.Main -d "$1" "$source"
        ;;
    esac
}

build_program() {
    step "compiling ${source#"$checkout"/}" compile_for_guest "$1"
}

build_data() {
    local folder source program
    require_packages "${image_tools[@]}"
    mkdir "$1/tree"
    for folder in "${own_folders[@]}"; do
        cp -r "$checkout/$folder" "$1/tree/"
    done
    while read -r source; do
        program=$(artefact guest-programs "$(cat "$source" - <<<"${source##*/} $toolchain" | digest)" \
            build_program)
        folder=${source#"$checkout"/images/}
        cp -r "$program/." "$1/tree/${folder%/*}/"
    done < <(find "${own_folders[@]/#/$checkout/}" -name '*.c' -o -name '*.cpp' -o -name '*.java')
    find "$1/tree" \( -name '*.toml' -o -name '*.md' -o -name meson.build \) -delete
    chmod -R u=rwX,go=rX "$1/tree"
    if [[ $data_filesystem == f2fs ]]; then
        step "writing /data" make_f2fs "$1/data.img" "${data_mib}M" "$data_uuid" "$1/tree"
    else
        make_ext4 "$1/data.img" "${data_mib}M" "$data_uuid"
        step "writing /data" write_ext4 "$1/data.img" "$1/tree"
    fi
    rm -rf "$1/tree"
}

# Hard links keep the image whole when the cache is trimmed.
build_image() {
    ln "$system/system.img" "$data/data.img" "$1/"
    sed 's/%3a/:/; s/_[^_]*$//; s/_/ /' "$system/list" >"$1/packages"
    echo "$guest_suite-$(cat "$1/packages" <(echo "$own_files") | digest)" >"$1/version"
    [[ ! -f $base/unlocked ]] || cp "$base/unlocked" "$1/"
}

data_filesystem=f2fs
extra=()
while (($# > 0)); do
    case $1:${2:-} in
    --data:f2fs | --data:ext4) data_filesystem=$2 ;;
    --host-packages:) printf '%s\n' "${image_tools[@]}" && exit ;;
    --package:*)
        [[ ${2:-} =~ ^[a-z0-9][a-z0-9+.-]*[a-z0-9+]$ ]] ||
            refuse "--package: '${2:-}' is not the name of a Debian package"
        extra+=("$2")
        ;;
    *) refuse "usage: image.sh [--data f2fs|ext4] [--package NAME]..." ;;
    esac
    shift 2
done

base_key=$({ locked_rows guest && lock_value guest packages &&
    list_contents images/system/{packages,links} recipes/lib/guest-{packages,setup}.sh; } | digest)
base=$(artefact guest-tree "$base_key" build_tree system)
warn_if_unlocked "$base"
disk_tools=$(list_contents images/system/mke2fs.conf recipes/lib/guest-disk.sh)
system=$(artefact system "$(cat "$base/list" - <<<"$base_key $disk_tools" | digest)" build_system)
if ((${#extra[@]} > 0)); then
    mapfile -t extra < <(printf '%s\n' "${extra[@]}" | sort -u | grep -vxFf <(cut -d _ -f 1 "$base/list"))
fi
if ((${#extra[@]} > 0)); then
    system=$(artefact system "$(digest <<<"${system##*/} ${extra[*]}")" build_extended)
fi

own_folders=(images/apps)
[[ ! -d $checkout/images/residents ]] || own_folders+=(images/residents)
own_files=$(list_contents "${own_folders[@]}" | grep -Ev '\.toml$|/meson\.build$' | digest)
toolchain=$(grep -E '^(libc6-dev|libstdc\+\+-12-dev|linux-libc-dev|openjdk-17-jre-headless)_' "$base/list")
data=$(artefact data "$data_filesystem-$(digest <<<"$own_files $disk_tools $toolchain")" build_data)
artefact image "${system##*/}-${data##*/}" build_image
