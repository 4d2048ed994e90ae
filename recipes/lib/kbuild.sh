# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Lays the mechanisms over a Linux tree, configures it and runs its build system.
#
# A mechanism is a folder of guest-kernel/ with a Kconfig. Its files go to mm/NAME/, those under its
# include/ to the tree's include/, its *.patch files are applied, and its config joins ours.

require_kernel_tools() {
    require_packages bc bison ccache flex g++-aarch64-linux-gnu gcc libc6-dev libelf-dev libssl-dev \
        make patch python3 rsync xz-utils
}

mechanisms=()
for kconfig in "$checkout"/guest-kernel/*/Kconfig; do
    kconfig=${kconfig%/Kconfig}
    mechanisms+=("${kconfig##*/}")
done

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
    stage_upstream_file "$1" mm/Kconfig
    stage_upstream_file "$1" mm/Makefile
    rsync --recursive --exclude=/include --exclude=/config --exclude='*.patch' --exclude='*.md' \
        --exclude=/meson.build --mkpath "$folder/" "$1/stage/mm/$2/"
    [[ ! -d $folder/include ]] || cp -r "$folder/include" "$1/stage/"
    for patch in "$folder"/*.patch; do
        stage_patch "$1" "$patch"
    done
    echo "source \"mm/$2/Kconfig\"" >>"$1/stage/mm/Kconfig"
    echo "obj-y += $2/" >>"$1/stage/mm/Makefile"
}

# stage_mechanisms WORK: stages those that the tree does not have already.
stage_mechanisms() {
    local name
    for name in "${mechanisms[@]}"; do
        [[ ! -d $1/stage/mm/$name ]] || continue
        stage_mechanism "$1" "$name"
        echo "subdir-ccflags-y += -Werror" >>"$1/stage/mm/$name/Makefile"
    done
}

# merge_settings FRAGMENT...: prints the last setting of each option.
merge_settings() {
    awk '{ sub(/\r$/, "") }
         /^CONFIG_[A-Za-z0-9_]+=n$/ { $0 = "# " substr($0, 1, length($0) - 2) " is not set" }
         /^CONFIG_|^# CONFIG_.* is not set$/ {
             match($0, /CONFIG_[A-Za-z0-9_]+/)
             last[substr($0, RSTART, RLENGTH)] = $0
         }
         END { for (name in last) print last[name] }' "$@" | sort
}

# configure_kernel SOURCE BUILD FRAGMENT...: prints the settings that Kconfig did not take.
configure_kernel() {
    local wanted
    # A `select` of one tree would otherwise outlive it in the build folder that the next one uses.
    wanted=$(find "$1" -name 'Kconfig*' -type f -print0 | sort -z | xargs -0 cat "${@:3}" | digest)
    if [[ ! -f $2/configured || $(<"$2/configured") != "$wanted" ]]; then
        mkdir -p "$2"
        rm -f "$2/configured"
        merge_settings "${@:3}" >"$2/wanted.config"
        KCONFIG_ALLCONFIG=$2/wanted.config step "configuring the kernel" kbuild "$1" "$2" allnoconfig
        echo "$wanted" >"$2/configured"
    fi
    comm -23 <(grep '^CONFIG_' "$2/wanted.config" | sort -u) <(sort -u "$2/.config") | paste -sd ' '
}

# collect_kernel WORK FOLDER
collect_kernel() {
    cp "$1/build/arch/arm64/boot/Image" "$1/build/vmlinux" "$2/"
    cp "$1/build/.config" "$2/config"
    cp "$1/build/include/config/kernel.release" "$2/version"
    ln -s "$1" "$2/work"
}
