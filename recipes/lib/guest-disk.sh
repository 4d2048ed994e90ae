# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# File system images whose every byte follows from the files' names, modes and contents.

PATH=$PATH:/usr/sbin:/sbin

e2fs() {
    E2FSPROGS_FAKE_TIME=$guest_epoch E2FSCK_TIME=$guest_epoch \
        MKE2FS_CONFIG=$checkout/images/system/mke2fs.conf "$@"
}

# make_ext4 IMAGE SIZE UUID
make_ext4() {
    truncate --size "$2" "$1"
    e2fs mke2fs -q -F -t ext4 -T default -J size=32 -U "$3" \
        -E "hash_seed=$3,root_owner=0:0,assume_storage_prezeroed=1,nodiscard" "$1"
}

# Prints "PATH<tab>TYPE<tab>IDENTITY" for all that is in a tree, in order. A link's identity is its
# target and a file's is its inode, which a tree that was copied by hard links has kept.
list_tree() {
    find "$1" -mindepth 1 \( -type d -printf '%P\td\t\n' -o -type l -printf '%P\tl\t%l\n' \
        -o -type f -printf '%P\tf\t%i\n' \) | sort
}

# write_ext4 IMAGE TREE [EARLIER_TREE]: writes the tree, or what it has gained over the earlier one
# that the image holds. Unlike `mke2fs -d`, debugfs takes no owner or time from the host. It has
# no good way to make hard links, so a file's further names become symbolic links.
write_ext4() {
    local earlier=/dev/null status=0
    if [[ ${3:-} ]]; then
        earlier=$1.earlier
        list_tree "$3" >"$earlier"
    fi
    list_tree "$2" | awk -F '\t' -v earlier="$earlier" '
        function quoted(text) { gsub(/"/, "\"\"", text); return "\"" text "\"" }
        BEGIN { while ((getline line < earlier) > 0) { same[line]; split(line, f); held[f[1]] } }
        $2 == "f" && !($3 in first_name) { first_name[$3] = $1 }
        $0 in same { next }
        $2 == "f" && first_name[$3] != $1 { $2 = "l"; $3 = "/" first_name[$3] }
        $1 in held { print "rm", quoted($1) }
        $2 == "d" { print "mkdir", quoted($1) }
        $2 == "l" { print "symlink", quoted($1), quoted($3) }
        $2 == "f" { print "write", quoted($1), quoted($1) }' >"$1.commands"
    # debugfs goes on after an error, and exits with 0.
    (cd "$2" && e2fs debugfs -w -f "$1.commands" "$1" 2>"$1.errors" >/dev/null)
    ! grep -m 10 -v '^debugfs [0-9]' "$1.errors" || return 1
    # Large folders get their index here. Status 1 says that something was changed.
    e2fs e2fsck -fyD "$1" || status=$?
    ((status <= 1)) || return 1
    rm -f "$1".{earlier,commands,errors}
}

# make_f2fs IMAGE SIZE UUID TREE
make_f2fs() {
    local status=0 superblock
    truncate --size "$2" "$1"
    mkfs.f2fs -q -f -r -t 0 -R 0:0 -T "$guest_epoch" -U "$3" "$1"
    sload.f2fs -T "$guest_epoch" -f "$4" "$1" || status=$?
    ((status <= 1)) || return 1
    # Both superblocks name the host's kernel, in two fields of 256 bytes.
    for superblock in 1024 5120; do
        dd if=/dev/zero of="$1" bs=1 seek=$((superblock + 1668)) count=512 conv=notrunc status=none
    done
}
