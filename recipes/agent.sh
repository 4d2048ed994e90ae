#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# agent.sh [PROGRAM]: builds the guest's agent, unless it is given. Prints a folder that holds
# initramfs.cpio, with the agent as /init.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/meson.sh"

build_initramfs() {
    require_packages cpio
    install -m 755 "$agent" "$1/init"
    touch --date @0 "$1/init"
    (cd "$1" && cpio --create --format newc --reproducible --owner +0:+0 --quiet <<<init >initramfs.cpio)
    rm "$1/init"
}

use_prebuilt agent
agent=${1:-$build/images/init}
(($# > 0)) || build_host images/init
artefact agent "$(digest <"$agent")" build_initramfs
