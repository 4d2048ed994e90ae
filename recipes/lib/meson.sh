# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Builds this checkout's own code with Meson and Ninja, in the cache.

host_packages=(ccache debian-archive-keyring dpkg-dev g++ g++-aarch64-linux-gnu libarchive-dev
    libbenchmark-dev libcli11-dev libfmt-dev libglib2.0-dev libgmock-dev libgtest-dev libjs-chart.js
    libnlopt-cxx-dev libnlopt-dev libprotozero-dev librapidcheck-dev libtomlplusplus-dev
    libtraceevent-dev libzstd-dev libbz2-dev meson mold ninja-build nlohmann-json3-dev pkgconf
    xz-utils)

# HANDSET_SANITIZE, such as address,undefined, selects a build of its own.
host=$cache/host/$(digest <<<"$checkout ${HANDSET_SANITIZE:-}")
build=$host/build

# Meson sees the checkout through links in a folder beside the build. Every checkout then compiles
# with the same relative paths, so ccache serves them all, whatever their own paths hold.
configure_host() {
    rm -rf "$host"
    mkdir -p "$host/src"
    ln -s "$checkout"/{meson.build,base,devices,guest-kernel,harness,images,qemu-plugins,recipes} \
        "$host/src/"
    CC='ccache gcc' CXX='ccache g++' meson setup "$build" "$host/src" \
        "-Db_sanitize=${HANDSET_SANITIZE:-none}"
    echo "$checkout" >"$host/checkout"
}

# build_host TARGET...
build_host() {
    require_packages "${host_packages[@]}"
    (
        hold_lock "host-${host##*/}"
        [[ -f $host/checkout ]] || step "configuring handset" configure_host
        [[ $(ninja -C "$build" -n "$@" 2>&1) == *'no work to do'* ]] ||
            step "building handset" ninja -k 5 -C "$build" -j "$(nproc)" "$@"
    )
}
