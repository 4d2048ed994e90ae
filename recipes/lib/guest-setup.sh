# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Makes what the packages' maintainer scripts and a first run would have made. Without these caches
# a launch would do work that it never does on an installed system.
#
# A tree shares its files with the cache by hard links, so a file is replaced, never rewritten.

# emulate TREE [NAME=VALUE]... PROGRAM ARGUMENT...: runs one of the tree's own programs. It sees the
# tree's files in front of the host's.
emulate() {
    local tree=$1 variables=()
    shift
    while [[ $1 == *=* ]]; do
        variables+=("$1")
        shift
    done
    env -i LC_ALL=C.UTF-8 SOURCE_DATE_EPOCH="$guest_epoch" "${variables[@]}" \
        /usr/bin/qemu-aarch64 -cpu cortex-a72 -R 64G -seed 1 -L "$tree" "$tree$1" "${@:2}"
}

# add_links TREE: reads lines of "LINK TARGET", and makes the links that are missing and can work.
add_links() {
    local link target
    while read -r link target; do
        [[ $link == /* && -e $1$target && -d $1${link%/*} && ! -L $1$link && ! -e $1$link ]] || continue
        ln --symbolic --relative "$1$target" "$1$link"
    done
}

# Prints "LINK TARGET" for each alternative that the given scripts install by literal paths, the
# highest priority first.
list_alternatives() {
    sed -e ':join' -e '/\\$/{N;s/\\\n/ /;bjoin}' "$@" </dev/null | tr -d "\"'" | awk '
        /update-alternatives/ {
            for (i = 1; i < NF; i++) {
                if ($i == "--install") priority = $(i + 4)
                if ($i == "--install" || $i == "--slave") print priority + 0, $(i + 1), $(i + 3)
            }
        }' | sort --key=1,1nr --key=2 | cut -d ' ' -f 2-
}

set_file_times() {
    find "$1" -newermt "@$guest_epoch" -exec touch --no-dereference --date "@$guest_epoch" {} +
}

# Bytecode is the same on every architecture, so a host that has Python 3.11 writes it, much faster
# than the guest's own can under emulation.
compile_python() {
    local folders=("$1"/usr/lib/python3*/) python=(env PYTHONHASHSEED=0 /usr/bin/python3.11)
    [[ -x /usr/bin/python3.11 ]] || python=(emulate "$1" PYTHONHASHSEED=0 /usr/bin/python3.11 -B)
    "${python[@]}" -s -S -m compileall -q --invalidation-mode timestamp \
        -x '/(tests?|lib2to3)/[^/]*(/[^/]*)?$' -s "$1" -p / "${folders[@]}" "$1/usr/share/gdb" ||
        echo "some files are not Python 3.11, and have no bytecode"
}

# add_packages TREE LIST: lays the listed packages over a tree, and brings its caches up to date.
add_packages() {
    local package scripts=()
    while read -r package; do
        cp --archive --link --remove-destination "$unpacked/$package/files/." "$1/"
        [[ ! -f $unpacked/$package/control/postinst ]] ||
            scripts+=("$unpacked/$package/control/postinst")
    done <"$2"
    { list_alternatives "${scripts[@]}" && cat "$checkout/images/system/links"; } | add_links "$1"
    emulate "$1" /usr/sbin/ldconfig -r "$1" --ignore-aux-cache
    rm -f "$1/var/cache/ldconfig/aux-cache"
    compile_python "$1"
    set_file_times "$1"
    emulate "$1" /usr/bin/fc-cache --system-only --sysroot "$1"
    set_file_times "$1"
}

# At its first start GIMP runs each of its plug-ins to ask what it offers. Emulated programs cannot
# start one another, so a folder of scripts stands in for the plug-ins.
query_gimp_plug_ins() {
    local scratch=$1.gimp plug_in name settings=$1/root/.config/GIMP/2.10
    for plug_in in "$1"/usr/lib/gimp/2.0/plug-ins/*/; do
        name=$(basename "$plug_in")
        mkdir -p "$scratch/plug-ins/$name"
        printf '#!/bin/bash\nexec /usr/bin/qemu-aarch64 -cpu cortex-a72 -L %q %q "$@"\n' \
            "$1" "$plug_in$name" >"$scratch/plug-ins/$name/$name"
        chmod +x "$scratch/plug-ins/$name/$name"
    done
    set_file_times "$scratch"
    emulate "$1" "HOME=$scratch" "GIMP2_PLUGINDIR=$scratch" /usr/bin/gimp-console-2.10 \
        --no-data --no-fonts --no-shm --batch '(gimp-quit 0)'
    mkdir -p "$settings"
    # The entries come in the order of the host's folder, one to a paragraph. The mail plug-in is left
    # out, since it offers itself only if the host has a mail program.
    awk -v RS= '/^\(plug-in-def/ && !/plug-ins\/mail\// { printf "%s\n%c", $0, 0 }' \
        "$scratch/.config/GIMP/2.10/pluginrc" |
        sort --zero-terminated | tr -d '\0' |
        cat <(grep -E '^\((protocol|file)-version' "$scratch/.config/GIMP/2.10/pluginrc") - \
            >"$settings/pluginrc"
    rm -rf "$scratch"
}

# make_base_tree TREE LIST
make_base_tree() {
    local folder
    mkdir -p "$1"/{usr/{bin,sbin,lib},data,mnt,opt,var/cache/{fontconfig,ldconfig}}
    for folder in bin sbin lib; do
        ln -s "usr/$folder" "$1/$folder"
    done
    add_packages "$1" "$2"
    install -m 644 "$1/usr/share/base-passwd/passwd.master" "$1/etc/passwd"
    install -m 644 "$1/usr/share/base-passwd/group.master" "$1/etc/group"
    install -m 644 "$1/usr/share/libc-bin/nsswitch.conf" "$1/usr/share/base-files/profile" "$1/etc/"
    printf '127.0.0.1 localhost handset\n' >"$1/etc/hosts"
    ln -s ../proc/self/mounts "$1/etc/mtab"
    query_gimp_plug_ins "$1"
    set_file_times "$1"
}
