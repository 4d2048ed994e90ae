#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds Linux's own mm selftests for the guest. Prints a folder that holds the programs.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/upstream.sh"
source "$checkout/recipes/lib/kbuild.sh"
source "$checkout/recipes/lib/guest-packages.sh"

# Prints the compiler's flags for the two libraries that the tests need beyond libc.
library_flags() {
    local package rows
    update_guest_lists
    rows=$(resolve_packages libcap-dev libnuma-dev | grep -E '^lib(cap|numa)-dev_')
    fetch_packages "$rows"
    while read -r package; do
        echo "-I$unpacked/$package/files/usr/include"
        echo "-L$unpacked/$package/files/usr/lib/aarch64-linux-gnu"
    done < <(list_packages "$rows")
}

# Their Makefile writes beside the sources, so it gets a copy of its own.
build_selftests() {
    local tree=$1/linux flags
    flags=$(library_flags | paste -sd ' ')
    mkdir "$tree"
    step "unpacking the selftests" tar --extract --file "$source_tarball" --directory "$tree" \
        --strip-components 1 --no-same-owner --exclude={drivers,Documentation,sound,dts}
    step "installing the kernel's headers" kbuild "$tree" "$tree/build" headers
    # Some point releases' khugepaged.c uses KSFT_SKIP without its header.
    step "building the selftests" make --directory "$tree/tools/testing/selftests/mm" \
        --keep-going --jobs "$(nproc)" ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- OUTPUT="$1" \
        KHDR_INCLUDES="-isystem $tree/build/usr/include" EXTRA_CFLAGS="-O1 -s -DKSFT_SKIP=4 $flags"
    rm -rf "$tree"
}

require_kernel_tools
find_source linux "${HANDSET_LINUX_TARBALL:-}"
artefact selftests "$({ echo "$source_digest" && list_contents recipes/selftests.sh; } | digest)" \
    build_selftests
