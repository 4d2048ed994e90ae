#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds QEMU's own cache simulator, the baseline of the plugin benchmark, as the file $1.
set -euo pipefail

qemu=$("${BASH_SOURCE[0]%/*}/../../recipes/qemu.sh")
read -ra glib <<<"$(pkg-config --cflags glib-2.0)"
cc -O2 -shared -fPIC "${glib[@]}" -I "$qemu/include" -o "$1" "$qemu/work/src/contrib/plugins/cache.c"
