# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=dash
# Runs in the guest, before each test's script. The app is md5sum, checking the files of a folder.
set -eu
sysfs=/sys/kernel/mm/paralfetch
plans=/data/plans

put() {
    echo "$2" >"$sysfs/$1"
}

# make_files FOLDER: many small files, and one that needs index blocks on either file system.
make_files() {
    mkdir -p "$1"
    head -c 1200k /usr/bin/python3 | split -b 20k - "$1/part-"
    for megabyte in 0 3 6 9 12 15; do
        dd if=/usr/bin/python3 of="$1/sparse" bs=8k count=1 seek=$((megabyte * 128)) status=none
    done
    note_sums "$1"
}

note_sums() {
    md5sum "$1"/part-* >"$1/sums"
}

# report LABEL: prints the counters as a line of JSON, once the plan is stored.
report() {
    put finish 1
    printf '{"label": "%s"' "$1"
    for file in "$sysfs"/stats/* "$sysfs"/last/queue_depth; do
        read -r value <"$file"
        printf ', "%s": %s' "${file##*/}" "$value"
    done
    echo '}'
}

cool() {
    sync
    echo 3 >/proc/sys/vm/drop_caches
}

# as_app COMMAND...: runs it as a zygote's child would.
as_app() (
    put launch org.example.app
    exec "$@"
)

# launch LABEL [FOLDER]: a cold launch, which fails if it reads wrong data.
launch() {
    cool
    as_app md5sum --check --quiet "${2:-/data/files}/sums"
    report "$1"
}

mkdir -p "$plans"
put directory "$plans"
put enabled 1
