#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds QEMU 10.0 with devices/qemu/ laid over it, or, with --stock, without our devices and patches.
# Prints a folder that holds qemu-system-aarch64, version, include/, the qtests and a link to the
# work tree.

# shellcheck source=recipes/lib/cache.sh
source "${BASH_SOURCE[0]%/*}/lib/cache.sh"
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/upstream.sh"

device_list=configs/devices/aarch64-softmmu/phone.mak
shared_headers=(devices/flash/flash-abi.h images/protocol/link-registers.h)
variant=${1:-}
case $variant in
'') inputs=(devices/qemu "${shared_headers[@]}") ;;
--stock) inputs=("devices/qemu/overlay/$device_list") ;;
*) refuse "usage: ${0##*/} [--stock]" ;;
esac

stage_our_files() {
    local patch
    cp -r "$checkout/devices/qemu/overlay/." "$work/stage/"
    cp "${shared_headers[@]/#/$checkout/}" "$work/stage/include/hw/handset/"
    for patch in "$checkout"/devices/qemu/patches/*.patch; do
        stage_patch "$work" "$patch"
    done
}

# Debian's tarball lacks the firmware and the Python wheels, and we need neither.
stage_stripped_tarball_edits() {
    stage_upstream_file "$work" pythondeps.toml
    stage_upstream_file "$work" meson.build
    sed -i '/^pycotap/d' "$work/stage/pythondeps.toml"
    sed -i 's/^edk2_targets = .*/edk2_targets = []/' "$work/stage/meson.build"
}

configure_qemu() {
    rm -rf "$objects"
    install -D "$checkout/recipes/lib/qemu-cc.sh" "$objects/cc"
    cd "$objects"
    ../src/configure --cc="$objects/cc" "${configure_flags[@]}"
    touch configured
}

build_qemu() {
    local meson objects qtest targets=(qemu-system-aarch64)
    meson=$(source_folder meson)
    export PYTHONPATH=$meson/usr/lib/python3/dist-packages
    unpack_source QEMU "$work"
    begin_overlay "$work"
    install -D --mode=644 "$checkout/devices/qemu/overlay/$device_list" "$work/stage/$device_list"
    if [[ ! $variant ]]; then
        stage_our_files
        for qtest in "$work"/stage/tests/qtest/handset-*-test.c; do
            targets+=("tests/qtest/$(basename "$qtest" .c)")
        done
    fi
    stage_stripped_tarball_edits
    finish_overlay "$work"
    objects=$work/build-$(cat "$checkout/recipes/lib/qemu-cc.sh" - <<<"${configure_flags[*]}" | digest)
    [[ -f $objects/configured ]] || step "configuring QEMU" configure_qemu
    step "building QEMU" ninja -k 10 -C "$objects" -j "$(nproc)" "${targets[@]}"
    (cd "$objects" && cp "${targets[@]}" "$1/")
    cp "$work/src/VERSION" "$1/version"
    install -D --mode=644 "$work/src/include/qemu/qemu-plugin.h" "$1/include/qemu-plugin.h"
    ln -s "$work" "$1/work"
    mark_unlocked "$1"
}

configure_flags=(--python=/usr/bin/python3 --target-list=aarch64-softmmu
    --without-default-features --without-default-devices --with-devices-aarch64=phone --enable-tcg
    --enable-plugins --enable-fdt=system --enable-werror --disable-download --disable-install-blobs
    --disable-docs --disable-tools --disable-debug-info --disable-qom-cast-debug)

[[ $variant ]] || use_prebuilt qemu
require_packages bzip2 ccache dpkg-dev gcc libc6-dev libfdt-dev libglib2.0-dev make ninja-build patch \
    pkgconf python3-pip python3-setuptools python3-venv rsync xz-utils zlib1g-dev
find_source qemu
inputs+=(recipes/qemu.sh recipes/lib/{qemu-cc,upstream}.sh)
key=$({ echo "$source_digest $variant $source_unlocked" && list_contents "${inputs[@]}"; } | digest)
artefact qemu "$key" build_qemu "${work##*/}"
