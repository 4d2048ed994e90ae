#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# bundle.sh FOLDER IMAGE: fills the folder with all of a bundle but the guest's images, and prints it.
# IMAGE is the folder of the image with the most packages, whose licences go in.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/meson.sh"
source "$checkout/recipes/lib/upstream.sh"
source "$checkout/recipes/lib/guest-packages.sh"

chart_script=/usr/share/javascript/chart.js/chart.min.js

add_programs() (
    local built=recipes/package
    hold_and_build "$built"/{handset,bundle-launcher,bundle-janitor}
    cp --recursive --no-dereference --preserve=mode,timestamps "$build/$built/handset" "$bundle/lib"
    cp "$build/$built/bundle-launcher" "$bundle/handset"
    install -D "$build/$built/bundle-janitor" "$loader/janitor"
    cp "$chart_script" "$bundle/lib/prebuilt/"
)

# Copies the libraries that the programs load, and prints where each came from.
add_libraries() {
    local name path
    while read -r name path; do
        [[ -f $path ]] || die "the library $name is missing"
        cp "$path" "$loader/$name"
        realpath "$path"
    done < <(find "$bundle"/lib/prebuilt/{host,qemu} -type f -executable -exec ldd {} + |
        awk '!/^\t/ { next } $2 == "=>" { print $1, $3 } $1 ~ /^\// { print "ld.so", $1 }' | sort -u)
}

# owners_of FILE...: dpkg may know a file by its path from before /usr was merged.
owners_of() {
    local found
    found=$(dpkg-query --search "$@" "${@#/usr}" 2>/dev/null | grep -v '^diversion' || true)
    (($(grep -c . <<<"$found") >= $#)) ||
        die "handset is linked with a library that is not Debian's, whose licence it cannot tell"
    awk -F ': ' '{ print $1 }' <<<"$found"
}

# describe PART: reads packages' control paragraphs, and prints the lines of SOURCES.
describe() {
    awk -v part="$1" -v OFS='\t' '
        /^[A-Za-z-]+: / { field[$1] = substr($0, length($1) + 2) }
        !NF && field["Package:"] {
            split(field["Source:"] ? field["Source:"] : field["Package:"], source, /[ ()]+/)
            print part, field["Package:"], field["Version:"],
                source[1] "=" (source[2] ? source[2] : field["Version:"]), field["Built-Using:"]
            delete field
        }'
}

# Beside the libraries, the programs hold code from headers and from static archives.
add_host_licences() {
    local package packages libraries
    libraries=$(add_libraries)
    mapfile -t libraries < <(sort -u <<<"$libraries")
    packages=$(owners_of "${libraries[@]}" "$(realpath "$chart_script")" \
        "$(realpath "$(aarch64-linux-gnu-g++ -print-file-name=libc.a)")" \
        "$(realpath "$(aarch64-linux-gnu-g++ -print-file-name=libstdc++.a)")" \
        "$(realpath /usr/include/boost/version.hpp)")
    mapfile -t packages < <(printf '%s\n' "$packages" libcli11-dev libprotozero-dev nlohmann-json3-dev | sort -u)
    for package in "${packages[@]%:*}"; do
        install -D --mode=644 "/usr/share/doc/$package/copyright" "$licences/host/$package"
    done
    { dpkg-query --status "${packages[@]}" && echo; } | describe host
}

# A package with no file of its own shares that of another from its source.
add_guest_licences() {
    local name version folders
    mkdir "$licences/guest"
    while read -r name version; do
        folders=("$unpacked/${name}_${version/:/%3a}"_*)
        [[ -d ${folders[0]:-}/licences ]] || die "the cache has lost $name; 'handset clean --all' starts afresh"
        [[ ! -f ${folders[0]}/licences/copyright ]] || cp "${folders[0]}/licences/copyright" "$licences/guest/$name"
        cat "${folders[0]}/control/control" && echo
    done <"$image/packages" | describe guest
}

# add_upstream_licences linux|qemu FILE...
add_upstream_licences() {
    local name=$1 own_tarball=HANDSET_${1^^}_TARBALL
    shift
    find_source "$name"
    (hold_lock "${work##*/}" && unpack_source "$name" "$work")
    mkdir "$licences/$name"
    cp -r "${@/#/$work/src/}" "$licences/$name/"
    if [[ ${!own_tarball:-} ]]; then
        printf '%s\t%s\t\t%s\t\n' "$name" "$name" "the bundler's own ${source_tarball##*/}"
    else
        awk -v OFS='\t' -v name="$name" '{
            split($1, part, "_")
            sub(/\.orig\.tar\..*/, "", part[2])
            print name, part[1], part[2], $3, ""
        }' "${source_tarball%/*}/origin"
    fi
}

(($# == 2)) || refuse "usage: ${0##*/} FOLDER IMAGE"
bundle=$1 image=$2
loader=$bundle/lib/prebuilt/loader
licences=$bundle/licences
mkdir -p "$licences" "$bundle/source"
add_programs
cp "$checkout/recipes/package/bundle-readme.md" "$bundle/README.md"
cp -r "$checkout"/{.ci,.clang-format,.clang-tidy,.shellcheckrc,LICENSE,README.md,check,handset,meson*} \
    "$checkout"/{base,devices,docs,guest-kernel,harness,images,qemu-plugins,recipes} "$bundle/source/"
cp "$checkout/LICENSE" "$licences/handset"
cp -rL /usr/share/common-licenses "$licences/"
{
    printf 'part\tpackage\tversion\tsource\tbuilt using\n'
    add_upstream_licences linux COPYING LICENSES
    add_upstream_licences qemu COPYING COPYING.LIB LICENSE
    add_host_licences
    add_guest_licences
} >"$bundle/SOURCES.tsv"
echo "$bundle"
