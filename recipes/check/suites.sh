# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Builds and runs the test suites and benchmarks that the meson.build files list.

export HANDSET_ROOT=$checkout HANDSET_BUILD=$build HANDSET_PROGRAM=$build/harness/handset
export HANDSET_SHARED=${HANDSET_SHARED:-${checkout%/*}/shared}
export UBSAN_OPTIONS=${UBSAN_OPTIONS:-halt_on_error=1}

# Prints `KIND NAME` for each program.
list_programs() {
    build_host build.ninja
    cat "$build/programs.txt"
}

# select_programs KINDS [NAME...]: prints the given names, or all of the kinds, the slowest kind first.
select_programs() {
    local known name
    known=$(list_programs | sort --stable --key 1,1 | awk -v kinds="$1" '$1 ~ kinds { print $2 }')
    shift
    for name; do
        grep -qxF -- "$name" <<<"$known" || refuse "'$name' is not one of: ${known//$'\n'/ }"
    done
    echo "${*:-$known}"
}

# run_suite NAME SECONDS GTEST_ARGUMENT...
run_suite() {
    local log=$tally/$1.log status=0 started=$SECONDS
    timeout --foreground -s KILL "$2" "$build/test-$1" --gtest_color=no "${@:3}" >"$log" 2>&1 ||
        status=$?
    sed -n -e "s/^\[       OK \] \(.*\) ([0-9]* ms)$/passed $1 \1/p" \
        -e "s/^\[  FAILED  \] \(.*\) ([0-9]* ms)$/failed $1 \1/p" \
        -e "s/^\[  SKIPPED \] \(.*\) ([0-9]* ms)$/skipped $1 \1/p" "$log" >"$log.outcomes"
    if ((status != 0)) && ! grep -q '^failed' "$log.outcomes"; then
        echo "failed $1 ended with status $status" >>"$log.outcomes"
    fi
    cat "$log.outcomes" >>"$tally/outcomes"
    if ((status != 0)) || [[ $show_output ]]; then
        cat "$log"
    fi
    echo "$1: $(wc -l <"$log.outcomes") tests in $((SECONDS - started)) s"
}

# run_suites tests|long ARRAY_OF_NAMES GTEST_ARGUMENT...
run_suites() {
    local -n wanted=$2
    local selected name targets=(harness/handset) filter=(--gtest_filter='-Long*') seconds=1500
    [[ $1 == tests ]] || filter=() seconds=86400
    show_output=${wanted[*]}
    selected=$(select_programs 'boot|unit' "${wanted[@]}")
    for name in $selected; do
        targets+=("test-$name")
    done
    build_host "${targets[@]}"
    ((${#wanted[@]} > 0)) || "$HANDSET_PROGRAM" build
    for name in $selected; do
        spawn run_suite "$name" "$seconds" "${filter[@]}" "${@:3}"
    done
    await_spawned
}

# run_benchmarks ARRAY_OF_NAMES ARGUMENT...: one at a time, so that none disturbs another.
run_benchmarks() {
    local -n wanted=$1
    local selected name
    selected=$(select_programs bench "${wanted[@]}")
    for name in $selected; do
        build_host harness/handset "bench-$name"
        echo "== $name"
        if "$build/bench-$name" "${@:2}"; then
            record passed "$name"
        else
            record failed "$name"
        fi
    done
}
