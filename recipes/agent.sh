#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds the guest's agent. Prints a folder that holds initramfs.cpio, with the agent as /init.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/meson.sh"

build_initramfs() {
    require_packages cpio
    install -m 755 "$build/images/init" "$1/init"
    touch --date @0 "$1/init"
    (cd "$1" && cpio --create --format newc --reproducible --owner +0:+0 --quiet <<<init >initramfs.cpio)
    rm "$1/init"
}

use_prebuilt agent
build_host images/init
artefact agent "$(digest <"$build/images/init")" build_initramfs
