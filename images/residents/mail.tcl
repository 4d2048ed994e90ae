# SPDX-License-Identifier: GPL-2.0-or-later
# A mail client on SQLite. Messages are in a database in memory, and attachments in one on flash.
# Each is a known slice of one text, so it can be checked exactly.
# Arguments: STATE_MIB MEDIA_MIB SEED.
package require sqlite3

lassign $argv state_mib media_mib first_seed
set message_count [expr {($state_mib << 20) / 2048}]
set attachment_count [expr {($media_mib << 20) / 16384}]
set page_length [expr {$message_count / 8}]
set position 0

proc roll {sides} {expr {int(rand() * $sides)}}

proc receive {id} {
    set start [roll 30000]
    set length [expr {1000 + [roll 1000]}]
    set sender "friend [roll 200]"
    db eval {
        INSERT INTO message SELECT $id, $sender, 0, $start, substr(bytes, $start + 1, $length)
        FROM source WHERE true
        ON CONFLICT DO UPDATE SET sender = $sender, start = $start, body = excluded.body
    }
}

proc open_mailbox {} {
    global attachment_count message_count page_length
    set file [open /usr/share/common-licenses/GPL-3 rb]
    set text [read $file]
    close $file

    sqlite3 db :memory:
    db eval {
        CREATE TABLE source(bytes BLOB);
        INSERT INTO source VALUES (@text);
        CREATE TABLE message(id INTEGER PRIMARY KEY, sender, starred, start, body BLOB);
        CREATE INDEX by_star ON message(id) WHERE starred;
        ATTACH 'attachments.db' AS flash;
        PRAGMA flash.cache_size = -256;
        PRAGMA flash.journal_mode = WAL;
        PRAGMA flash.synchronous = NORMAL;
        CREATE TABLE IF NOT EXISTS flash.attachment(id INTEGER PRIMARY KEY, start, body BLOB);
        CREATE TABLE IF NOT EXISTS flash.visit(position);
        WITH RECURSIVE missing(id) AS (
            SELECT coalesce(max(id) + 1, 0) FROM attachment UNION ALL SELECT id + 1 FROM missing
            LIMIT $attachment_count)
        INSERT INTO attachment SELECT id, id * 7919 % 18000, substr(@text, id * 7919 % 18000 + 1, 16000)
        FROM missing WHERE id < $attachment_count;
        PRAGMA flash.wal_checkpoint(TRUNCATE);
    }
    set ::text $text
    db transaction {
        for {set id 0} {$id < $message_count} {incr id} {receive $id}
        for {set i 0} {$i < $page_length} {incr i} {star [roll $message_count] 1}
    }
}

proc star {id starred} {db eval {UPDATE message SET starred = $starred WHERE id = $id}}

# Fails if a row of the table that meets the condition differs from its slice of the text.
proc verify {table condition} {
    global attachment_count page_length position text
    set damaged [db onecolumn "
        SELECT id FROM $table WHERE ($condition) AND body != substr(@text, start + 1, length(body))"]
    if {$damaged ne ""} {error "$table $damaged has changed"}
}

namespace eval request {
    namespace export resume use check gc
    namespace ensemble create

    proc resume {} {
        global page_length position
        set screen {}
        foreach shown {starred {id BETWEEN $position AND $position + $page_length}} {
            verify message $shown
            verify attachment "id IN (
                SELECT id / 4 % \$attachment_count FROM message WHERE $shown AND id % 4 = 0)"
            lappend screen [db eval "
                SELECT sender, count(*), group_concat(trim(substr(body, 1, 60)))
                FROM message WHERE $shown GROUP BY sender ORDER BY 2 DESC, 1"]
        }
        zlib crc32 $screen
    }

    proc use {seed} {
        global attachment_count message_count page_length position
        expr {srand($seed)}
        set position [expr {($position - $page_length + [roll [expr {2 * $page_length}]])
                            % ($message_count - $page_length)}]
        db transaction {
            for {set i 0} {$i < 16} {incr i} {receive [expr {$position + [roll $page_length]}]}
            set from [roll $message_count]
            star [db onecolumn {SELECT min(id) FROM message WHERE starred AND id >= $from}] 0
            star [roll $message_count] 1
            db eval {INSERT INTO visit VALUES ($position)}
        }
        for {set i 0} {$i < 32} {incr i} {lappend opened [roll $attachment_count]}
        verify attachment "id IN ([join $opened ,])"
        return $position
    }

    proc check {} {
        verify message true
        db onecolumn {SELECT sum(start + length(body) + starred) FROM message}
    }

    proc gc {} {
        db eval {PRAGMA shrink_memory}
        return $::message_count
    }
}

expr {srand($first_seed)}
open_mailbox
fconfigure stdout -buffering line
puts "ok ready"
while {[gets stdin line] >= 0} {
    set failed [catch {request {*}[split $line]} digest]
    puts "[expr {$failed ? "bad" : "ok"}] $digest"
}
