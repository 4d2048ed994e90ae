#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in the guest after each boot: checks /data and the database, then commits until the power goes.
#
#     commits.sh ext4|f2fs BOOTS_TO_CUT [no-flushes]
#
# Prints `fsck STATUS`, `integrity VERDICT`, `found COMMITS`, and `acknowledged N` after each commit.

database=/data/commits.db

if [ "${3:-}" = no-flushes ]; then
    echo 'write through' >"/sys/block/$(readlink /dev/flash)/queue/write_cache"
fi

# Mounting has replayed the journal, as it does on a phone.
umount /data || exit
case $1 in
ext4) e2fsck -f -n /dev/userdata ;;
f2fs) fsck.f2fs -f --dry-run /dev/userdata ;;
esac >/run/fsck.log 2>&1
status=$?
grep -q '\[Fail\]\|\[ASSERT\]' /run/fsck.log && status=1
echo "fsck $status"
[ "$status" = 0 ] || cat /run/fsck.log >&2
mount -t "$1" /dev/userdata /data || exit

sqlite3 "$database" "PRAGMA synchronous = EXTRA;
    CREATE TABLE IF NOT EXISTS commits(number INTEGER PRIMARY KEY, body BLOB);
    SELECT 'integrity ' || integrity_check FROM pragma_integrity_check;
    SELECT 'found ' || count(*) FROM commits;"

grep -qw "handset.power_cuts=$2" /proc/cmdline && exit 0
# EXTRA also syncs the folder once the journal is unlinked, without which a commit may roll back.
{
    echo 'PRAGMA synchronous = EXTRA;'
    yes "INSERT INTO commits(body) VALUES (randomblob(abs(random()) % 20000));
        SELECT 'acknowledged ' || last_insert_rowid();"
} | stdbuf -oL sqlite3 "$database"
