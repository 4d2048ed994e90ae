#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# deb.sh [FOLDER]: builds the Debian package in the folder (default: this one), and prints its path.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/meson.sh"
source "$checkout/recipes/package/completion.sh"

flash_library=devices/flash/libhandset-flash.so

install_prebuilt() {
    local kind folder plugins
    for kind in qemu kernel agent; do
        folder=$("$checkout/recipes/$kind.sh")
        rsync --archive --mkpath --exclude=/work --exclude='/handset-*-test' "$folder/" \
            "$private/prebuilt/$kind/${folder##*/}/"
    done
    build_host build.ninja
    mapfile -t plugins < <(ninja -C "$build" -t targets all | sed -n 's|^\(qemu-plugins/[^/]*\.so\): cpp_LINKER|\1|p')
    build_host harness/handset "$flash_library" "${plugins[@]}"
    (cd "$build" && rsync --archive --relative --mkpath harness/handset "$flash_library" \
        "${plugins[@]}" "$private/prebuilt/host/build/")
}

# They go where the program looks for them in a kernel's work tree.
install_gdb_helpers() {
    local kernel
    kernel=$("$checkout/recipes/kernel.sh")
    (cd "$kernel/work" && rsync --recursive --relative --copy-links --exclude='.*' \
        --exclude=__pycache__ build/{vmlinux-gdb.py,scripts/gdb} "$private/prebuilt/kernel/${kernel##*/}/work/")
}

# The recipes come along, to build the guest's image and the user's own kernels.
install_resources() {
    (cd "$checkout" && rsync --archive --relative --exclude=tests --exclude=meson.build \
        --exclude=/recipes/check --exclude=/recipes/package devices/profiles/*.toml guest-kernel \
        images recipes "$private/")
    (cd "$checkout" && find harness -type f ! -name '*.[ch]pp' ! -name meson.build ! -path '*/tests/*' |
        rsync --archive --files-from=- . "$private/")
    install -D "$templates/launcher.sh" "$usr/bin/handset"
    install -D --mode=644 "$templates/completion.sh" "$usr/share/bash-completion/completions/handset"
    rsync --archive --mkpath "$checkout"/{README.md,docs} "$usr/share/doc/handset/"
    cp "$checkout/LICENSE" "$usr/share/doc/handset/copyright"
}

install_flash_library() {
    install -D --mode=644 "$checkout/devices/flash/flash-abi.h" "$usr/include/handset/flash-abi.h"
    install -D --mode=644 "$templates/flash-example.c" "$usr/share/doc/handset/flash-example.c"
    ln -s "handset/prebuilt/host/build/$flash_library" "$usr/lib/"
    mkdir -p "$usr/lib/pkgconfig"
    sed "s/@VERSION@/$version/" "$templates/handset-flash.pc" >"$usr/lib/pkgconfig/handset-flash.pc"
}

# The page's list of commands is the program's own help.
install_manual_page() {
    local command
    for command in $(_handset_commands "$usr/bin/handset"); do
        printf '.SS %s\n.nf\n' "$command"
        "$usr/bin/handset" "$command" --help | sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e 's/^/\\\&/'
        echo .fi
    done >"$scratch/commands"
    mkdir -p "$usr/share/man/man1"
    sed -e "s/@VERSION@/$version/" -e "/@COMMANDS@/{r $scratch/commands" -e 'd}' "$templates/handset.1" |
        gzip --no-name >"$usr/share/man/man1/handset.1.gz"
}

# Prints the packages of the libraries that our host programs link with.
library_dependencies() (
    mkdir "$scratch/debian"
    touch "$scratch/debian/control"
    cd "$scratch"
    find "$private"/prebuilt/{host,qemu} -type f -executable -print0 |
        xargs -0 dpkg-shlibdeps -O --warnings=0 | sed 's/^shlibs:Depends=//'
)

write_control() {
    local libraries tools
    mkdir "$scratch/root/DEBIAN"
    libraries=$(library_dependencies)
    tools=$("$checkout/recipes/image.sh" --host-packages | xargs | sed 's/ /, /g')
    cat >"$scratch/root/DEBIAN/control" <<END
Package: handset
Version: $version
Architecture: $architecture
Maintainer: The handset project <handset@localhost>
Section: devel
Priority: optional
Installed-Size: $(du --summarize --block-size=1K "$usr" | cut -f 1)
Depends: $libraries, $tools, libjs-chart.js
Recommends: gdb-multiarch
Description: emulated phone for work on the kernel's memory and storage paths
 Boots arm64 Linux under QEMU on timed UFS or eMMC flash and PCM memory, and
 reports latencies that are the same on every host.
END
}

[[ -d ${1:-.} ]] || refuse "the folder $1 does not exist"
require_packages dpkg-dev rsync
templates=$checkout/recipes/package
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
usr=$scratch/root/usr
private=$usr/lib/handset
version=$(sed -n "s/^  version: '\(.*\)',$/\1/p" "$checkout/meson.build")
architecture=$(dpkg --print-architecture)
package=$(realpath "${1:-.}")/handset_${version}_$architecture.deb

install_prebuilt
install_gdb_helpers
install_resources
install_flash_library
install_manual_page
write_control
chmod -R u+w,go+rX,go-w "$scratch/root"
step "packing" dpkg-deb --root-owner-group -Zzstd -z3 --build "$scratch/root" "$package.partial"
mv "$package.partial" "$package"
echo "$package"
