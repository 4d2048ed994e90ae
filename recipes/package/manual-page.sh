#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# manual-page.sh TEMPLATE PROGRAM: prints the page, whose list of commands is the program's own help.
set -euo pipefail

# shellcheck source=recipes/package/completion.sh
source "${BASH_SOURCE[0]%/*}/completion.sh"

version=$("$2" --version)
for command in $(_handset_commands "$2"); do
    printf '.SS %s\n.nf\n' "$command"
    "$2" "$command" --help | sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e 's/^/\\\&/'
    echo .fi
done | sed -e "s/@VERSION@/${version##* }/" -e '/@COMMANDS@/{r /dev/stdin' -e 'd}' "$1"
