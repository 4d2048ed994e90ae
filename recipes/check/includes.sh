#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# includes.sh ROOT FOLDER:USES...: fails if a file of a folder includes one of ours that is neither its
# own nor in a folder that it uses. USES is a list of folders, with spaces between them.
set -euo pipefail
cd "$1"
shift

# shellcheck disable=SC2016 # The fields are awk's.
find "${@%%:*}" -name '*.[ch]' -print0 -o -name '*.[ch]pp' -print0 | xargs -0 awk -v rules="$(printf '%s;' "$@")" '
    function folder_of(path) {
        while (sub(/\/[^\/]*$/, "", path)) if (path in uses) return path
        return ""
    }
    function exists(path,    line, status) {
        status = (getline line <path)
        close(path)
        return status >= 0
    }
    BEGIN {
        for (count = split(rules, rule, ";") - 1; count > 0; count--) {
            split(rule[count], sides, ":")
            uses[sides[1]] = " " sides[1] " " sides[2] " "
        }
    }
    /^[ \t]*#[ \t]*include[ \t]*["<]/ {
        split($0, words, /["<>]/)
        path = words[2]
        if (path ~ /^\.\.?\//) {
            path = FILENAME
            sub(/[^\/]*$/, words[2], path)
        }
        while (sub(/[^\/]+\/\.\.\//, "", path)) continue
        user = folder_of(FILENAME)
        if (path != FILENAME && exists(path) && !index(uses[user], " " folder_of(path) " ")) {
            printf "%s:%d: error: %s is not in a folder that %s uses; see `uses` in its meson.build\n",
                FILENAME, FNR, path, user
            failed = 1
        }
    }
    END { exit failed }' >&2
