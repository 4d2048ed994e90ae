# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Downloads the very files that recipes/locks/ names, from wherever they are still to be had.
#
# A row of a lock is "FILE SHA256 PATH": NAME_VERSION and a suffix, the checksum, and the path in
# Debian's archive. Any other line is "KEY VALUE", or a comment.

snapshot_service=${HANDSET_SNAPSHOT:-http://snapshot.debian.org/archive/debian}

# locked_rows LOCK [NAME]
locked_rows() {
    awk -v name="${2:-}" '!/^#/ && NF == 3 && (!name || index($1, name "_") == 1)' \
        "$checkout/recipes/locks/$1.lock"
}

# lock_value LOCK KEY
lock_value() { awk -v key="$2" '$1 == key { print $2 }' "$checkout/recipes/locks/$1.lock"; }

# offered_rows APT... COMMAND ARGUMENT...: the rows of what apt-get would download.
offered_rows() {
    "$@" --print-uris -qq -o Acquire::ForceHash=SHA256 | awk '$4 ~ /^SHA256:/ {
        sub(/^.*\/pool\//, "pool/", $1)
        sub(/.$/, "", $1)
        gsub(/%2b/, "+", $1)
        gsub(/%7e/, "~", $1)
        print $2, substr($4, 8), $1
    }' | sort
}

# absent_rows ROWS FOLDER
absent_rows() {
    local file rest
    while read -r file rest; do
        [[ ! $file || -f $2/$file ]] || echo "$file $rest"
    done <<<"$1"
}

# try_archive ADDRESS ROWS FOLDER: a file comes into the folder only with the right checksum.
try_archive() {
    local archive=${1/#file:/copy:} rows file sum path requests=()
    rows=$(absent_rows "$2" "$3")
    [[ $rows ]] || return 0
    mkdir -p "$3/partial"
    while read -r file sum path; do
        requests+=("${archive%/}/$path" "$3/partial/$file" "SHA256:$sum")
    done <<<"$rows"
    /usr/lib/apt/apt-helper -o Acquire::Retries=3 -o "APT::Sandbox::User=$(id -un)" \
        download-file "${requests[@]}" || echo "$1 did not give every file"
    while read -r file sum path; do
        [[ ! -f $3/partial/$file || $(sha256sum <"$3/partial/$file") != "$sum "* ]] ||
            mv "$3/partial/$file" "$3/"
    done <<<"$rows"
    rm -rf "$3/partial"
}

# try_locked LOCK ROWS FOLDER
try_locked() {
    local mirror
    mirror=$(debian_mirror)
    try_archive "$mirror" "$2" "$3"
    [[ $snapshot_service == none ]] ||
        try_archive "${snapshot_service%/}/$(lock_value "$1" snapshot)" "$2" "$3"
}

# download_offered ROWS FOLDER
download_offered() {
    local mirror
    mirror=$(debian_mirror)
    try_archive "$mirror" "$1" "$2"
    [[ ! $(absent_rows "$1" "$2") ]]
}

say_lock_is_out_of_reach() {
    say "neither the mirror nor Debian's snapshot service gave $1 as locked; taking the mirror's current version"
}

# note_differences LOCKED_ROWS USED_ROWS FOLDER: writes FOLDER/unlocked, unless the two agree.
note_differences() {
    local differences
    differences=$(awk '
        NF {
            split($1, part, "_")
            sub(/%3a/, ":", part[2])
            sub(/\.orig\.tar\..*/, "", part[2])
            side = FILENAME == ARGV[1] ? "locked" : "used"
            names[part[1]]
            version[side, part[1]] = part[2]
            sum[side, part[1]] = $2
        }
        function on(side) { return (side, name) in version ? version[side, name] : "absent" }
        END {
            for (name in names)
                if (sum["used", name] != sum["locked", name])
                    printf "%s %s (locked: %s)\n", name, on("used"), on("locked")
        }' <(echo "$1") <(echo "$2") | sort)
    [[ ! $differences ]] || echo "$differences" >"$3/unlocked"
}

# warn_if_unlocked FOLDER
warn_if_unlocked() {
    local lines
    [[ -f $1/unlocked ]] || return 0
    mapfile -t lines <"$1/unlocked"
    ((${#lines[@]} == 1)) || lines[0]+=" and $((${#lines[@]} - 1)) more"
    say "built with ${lines[0]}, so figures may differ from other machines'; to try the lock again, delete $1"
}
