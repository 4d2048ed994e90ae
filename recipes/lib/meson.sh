# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Builds this checkout's own code with Meson and Ninja, in the cache.

source "$checkout/recipes/lib/host-system.sh"

host_packages=(ccache debian-archive-keyring dpkg-dev g++ g++-aarch64-linux-gnu libarchive-dev
    libbenchmark-dev libboost-dev libbz2-dev libcli11-dev libext2fs-dev libfmt-dev libglib2.0-dev
    libgmock-dev libgtest-dev libjs-chart.js libnlopt-cxx-dev libnlopt-dev libprotozero-dev librapidcheck-dev
    libtomlplusplus-dev libtraceevent-dev libxxhash-dev libzstd-dev meson mold ninja-build
    nlohmann-json3-dev pkgconf xz-utils)

# Sets build. A program or a test that Meson built names its own folder in HANDSET_BUILD. Otherwise
# HANDSET_SANITIZE, such as address,undefined, selects a build of its own.
select_build() {
    local note=${HANDSET_BUILD:-/nonexistent}/recipes/checkout.path
    host=$cache/host/$(digest <<<"$checkout ${HANDSET_SANITIZE:-}")
    build=$host/build
    [[ ! -f $note || $(<"$note") != "$checkout" ]] || build=$HANDSET_BUILD
    setup_options=(--prefix=/usr --libdir=lib -Dtests=enabled "-Db_sanitize=${HANDSET_SANITIZE:-none}")
    # A warning that only a newer compiler gives must not stop a user's build.
    [[ $(host_release) == 'debian 12' ]] || setup_options+=(-Dwerror=false)
    # Optimising instrumented code takes longer than the tests run. The hot sources still are optimised.
    [[ ! ${HANDSET_SANITIZE:-} ]] || setup_options+=(-Doptimization=0)
}
select_build

# Meson sees the checkout through links in a folder beside the build. Every checkout then compiles
# with the same relative paths, so ccache serves them all, whatever their own paths hold.
configure_host() {
    rm -rf "$host"
    mkdir -p "$host/src"
    ln -s "$checkout"/{meson.build,meson_options.txt} \
        "$checkout"/{base,devices,guest-kernel,harness,images,qemu-plugins,recipes} "$host/src/"
    CC='ccache gcc' CXX='ccache g++' meson setup "$build" "$host/src" "${setup_options[@]}" || return
    echo "$checkout" >"$host/checkout"
    echo "${setup_options[*]}" >"$host/options"
}

# Takes the build's lock, and builds the targets.
hold_and_build() {
    [[ $build != "$host/build" ]] || require_packages "${host_packages[@]}"
    hold_lock "host-${host##*/}"
    [[ $build != "$host/build" || (-f $host/options && $(<"$host/options") == "${setup_options[*]}") ]] ||
        step "configuring handset" configure_host
    [[ $(ninja -C "$build" -n "$@" 2>&1) == *'no work to do'* ]] ||
        step "building handset" ninja -k 5 -C "$build" -j "$(nproc)" "$@"
}

# build_host TARGET...
build_host() (hold_and_build "$@")

# install_host FOLDER: installs under FOLDER/usr, whatever the build's own prefix.
install_host() (
    hold_and_build installed
    step "installing handset" meson install -C "$build" --no-rebuild --destdir "$1/staged"
    launcher=$(find "$1/staged" -path '*/bin/handset')
    mv "${launcher%/bin/handset}" "$1/usr"
    rm -rf "$1/staged"
)
