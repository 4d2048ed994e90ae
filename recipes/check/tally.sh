# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Runs checks side by side, and counts their outcomes.

tally=$(mktemp -d)
trap 'rm -rf "$tally"' EXIT
touch "$tally/outcomes"

# record passed|failed|skipped NAME
record() { echo "$1 $2" >>"$tally/outcomes"; }

# verify NAME COMMAND...: one check, whose output is shown only if it fails.
verify() {
    local output
    if output=$("${@:2}" 2>&1); then
        record passed "$1"
    else
        printf '%s failed:\n%s\n' "$1" "$output"
        record failed "$1"
    fi
}

# Starts a command as soon as one of the host's cores is free.
spawn() {
    while (($(jobs -pr | wc -l) >= $(nproc))); do
        wait -n || record failed "a check that ended early"
    done
    (trap - INT QUIT && "$@") </dev/null &
}

await_spawned() {
    while [[ $(jobs -pr) ]]; do
        wait -n || record failed "a check that ended early"
    done
}

close_tally() {
    awk '{ count[$1]++ }
         $1 != "passed" { print }
         END {
             printf "%d passed, %d failed", count["passed"], count["failed"]
             if (count["skipped"]) printf ", %d skipped", count["skipped"]
             print ""
             exit count["failed"] > 0
         }' "$tally/outcomes"
}
