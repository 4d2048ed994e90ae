# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Lays the mechanisms over a Linux tree, configures it and runs its build system.
#
# A mechanism is a folder of guest-kernel/ with a Kconfig. Its files go to mm/NAME/, those under its
# include/ to the tree's include/, its *.patch files are applied, and its config joins ours.

kernel_packages=(bc bison ccache flex g++-aarch64-linux-gnu gcc libc6-dev libelf-dev libssl-dev make
    patch rsync xz-utils)

mechanisms=()
kernel_inputs=(guest-kernel/config recipes/kernel.sh recipes/lib/kbuild.sh)
for kconfig in "$checkout"/guest-kernel/*/Kconfig; do
    kconfig=${kconfig%/Kconfig}
    mechanisms+=("${kconfig##*/}")
    kernel_inputs+=("guest-kernel/${kconfig##*/}")
done

# Sets work, the folder of the work tree.
select_kernel_tree() {
    require_packages "${kernel_packages[@]}"
    find_source linux "${HANDSET_LINUX_TARBALL:-}"
    work=$cache/work/kernel-$source_digest
}

# kbuild SOURCE BUILD ARGUMENT...: the stamps are fixed, so that equal sources give an equal Image.
kbuild() {
    KBUILD_BUILD_TIMESTAMP='2020-01-01' KBUILD_BUILD_USER=handset KBUILD_BUILD_HOST=handset \
        KBUILD_BUILD_VERSION=1 \
        make --directory "$1" --jobs "$(nproc)" O="$2" ARCH=arm64 PYTHON3=/usr/bin/python3 \
        CROSS_COMPILE=aarch64-linux-gnu- CC='ccache aarch64-linux-gnu-gcc' "${@:3}"
}

# stage_mechanism WORK NAME
stage_mechanism() {
    local folder=$checkout/guest-kernel/$2 patch
    rsync --recursive --exclude=/include --exclude=/config --exclude='*.patch' --exclude='*.md' \
        --exclude=/meson.build --mkpath "$folder/" "$1/stage/mm/$2/"
    [[ ! -d $folder/include ]] || cp -r "$folder/include" "$1/stage/"
    echo "subdir-ccflags-y += -Werror" >>"$1/stage/mm/$2/Makefile"
    for patch in "$folder"/*.patch; do
        stage_patch "$1" "$patch"
    done
    echo "source \"mm/$2/Kconfig\"" >>"$1/stage/mm/Kconfig"
    echo "obj-y += $2/" >>"$1/stage/mm/Makefile"
}

# configure_kernel SOURCE BUILD FRAGMENT...: fails if Kconfig drops a setting that was asked for.
configure_kernel() {
    local dropped
    mkdir -p "$2"
    cat "${@:3}" >"$2/wanted.config"
    KCONFIG_ALLCONFIG=$2/wanted.config kbuild "$1" "$2" allnoconfig
    dropped=$(comm -23 <(grep '^CONFIG_' "$2/wanted.config" | sort -u) <(sort -u "$2/.config"))
    [[ ! $dropped ]] || die "the kernel's configuration did not take: ${dropped//$'\n'/ }"
}

# Brings the work tree's sources and configuration up to date.
prepare_kernel_tree() {
    local name wanted fragments=("$checkout"/guest-kernel/config "$checkout"/guest-kernel/*/config)
    unpack_source Linux "$work"
    begin_overlay "$work"
    stage_upstream_file "$work" mm/Kconfig
    stage_upstream_file "$work" mm/Makefile
    for name in "${mechanisms[@]}"; do
        stage_mechanism "$work" "$name"
    done
    finish_overlay "$work"
    wanted=$(cat "${fragments[@]}" "$checkout"/guest-kernel/*/Kconfig "$work/src/mm/Kconfig" | digest)
    [[ -f $work/build/configured && $(<"$work/build/configured") == "$wanted" ]] && return
    rm -f "$work/build/configured"
    step "configuring the kernel" configure_kernel "$work/src" "$work/build" "${fragments[@]}"
    echo "$wanted" >"$work/build/configured"
}

# collect_kernel WORK FOLDER
collect_kernel() {
    cp "$1/build/arch/arm64/boot/Image" "$1/build/vmlinux" "$2/"
    cp "$1/build/.config" "$2/config"
    cp "$1/build/include/config/kernel.release" "$2/version"
    ln -s "$1" "$2/work"
}
