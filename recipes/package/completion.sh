# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Bash completion for handset. Commands and options come from its own help, so they cannot go stale.

_handset_commands() {
    "$1" --help | sed -n '/ommands:$/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p'
}

_handset_names() {
    local root
    root=$(dirname "$(realpath "$(command -v "$1")")")/../lib/handset
    if [[ $2 == images/mechanisms ]]; then
        sed -n 's/^\[\([a-z-]*\)\]$/\1/p' "$root/$2"/*.toml
    else
        basename --multiple --suffix=.toml "$root/$2"/*.toml
    fi
}

_handset() {
    local program=$1 word=$2 previous=$3 words
    if ((COMP_CWORD == 1)); then
        words=$(_handset_commands "$program")
    elif [[ $word == -* ]]; then
        words=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | grep -o -e '--[a-z][a-z-]*' | sort -u)
    else
        case $previous in
        --profile | profiles) words=$(_handset_names "$program" devices/profiles) ;;
        --with) words="none $(_handset_names "$program" images/mechanisms)" ;;
        --app) words=$(_handset_names "$program" images/apps) ;;
        run | compare | gdb | record) words=$(_handset_names "$program" images/scenarios) ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "${words:-}" -- "$word")
}

complete -o default -F _handset handset
