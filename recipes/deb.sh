#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# deb.sh [FOLDER]: builds the Debian package in the folder (default: this one), and prints its path.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/meson.sh"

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
require_packages dpkg-dev
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
usr=$scratch/root/usr
private=$usr/lib/handset
version=$(sed -n "s/^  version: '\(.*\)',$/\1/p" "$checkout/meson.build")
architecture=$(dpkg --print-architecture)
package=$(realpath "${1:-.}")/handset_${version}_$architecture.deb

install_host "$scratch/root"
gzip --no-name "$usr/share/man/man1/handset.1"
write_control
chmod -R u+w,go+rX,go-w "$scratch/root"
step "packing" dpkg-deb --root-owner-group -Zzstd -z3 --build "$scratch/root" "$package.partial"
mv "$package.partial" "$package"
echo "$package"
