# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Builds and runs the test suites and benchmarks that the meson.build files list.

test_programs=recipes/check
export HANDSET_SHARED=${HANDSET_SHARED:-${checkout%/*}/shared}
export UBSAN_OPTIONS=${UBSAN_OPTIONS:-halt_on_error=1}

# Prints `KIND NAME` for each program.
list_programs() {
    build_host build.ninja
    cat "$build/$test_programs/programs.txt"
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

# is_expected_skip REASON: only if this machine really lacks what the test says that it needs.
is_expected_skip() {
    case $1 in
    *HANDSET_SHARED*) [[ ! -d $HANDSET_SHARED ]] ;;
    *'not a git checkout'*) [[ ! -e $checkout/.git ]] ;;
    *'slurmd needs root'*) ! unshare --net --uts --pid --mount-proc --kill-child true ;;
    *unshare:* | *mount:*) ! unshare --map-root-user --mount mount -t tmpfs tmpfs "$tally" ;;
    *) false ;;
    esac 2>/dev/null
}

# Reads GoogleTest's output, and prints "OK|FAILED|SKIPPED<tab>TEST<tab>ITS OUTPUT" for each test.
list_outcomes() {
    awk '/^\[ RUN      \] / { output = ""; next }
         match($0, /\[ +(OK|FAILED|SKIPPED) +\] .* \([0-9]+ ms\)$/) {
             $0 = substr($0, RSTART + 1)
             print $1 "\t" $3 "\t" output
         }
         { output = output " " $0 }'
}

# count_suite LABEL RESULT SHOW: records the tests of a line of Meson's log.
count_suite() {
    local outcome name output failures=0 verdict
    verdict=$(jq --raw-output .result <<<"$2")
    while IFS=$'\t' read -r outcome name output; do
        if [[ $outcome == OK ]]; then
            record passed "$1 $name"
        elif [[ $outcome == FAILED ]]; then
            record failed "$1 ${name%,}"
            failures=$((failures + 1))
        elif is_expected_skip "$output"; then
            record skipped "$1 $name"
        else
            record failed "$1 $name was skipped, which is not expected here:$output"
        fi
    done < <(jq --raw-output '.stdout // ""' <<<"$2" | list_outcomes)
    [[ $verdict == OK ]] || ((failures > 0)) ||
        record failed "$1 ended with $(jq --raw-output '"\(.result), status \(.returncode)"' <<<"$2")"
    [[ $verdict == OK && ! $3 ]] || jq --raw-output '.stdout // "", .stderr // empty' <<<"$2"
}

# meson_test SETUP SHOW SUITES GTEST_ARGUMENT...: the suites are built.
meson_test() {
    local result name suites arguments=("${@:4}") log=$build/meson-logs/check-$$-$1.json
    read -rd '' -a suites <<<"$3" || true
    # Its status says no more than its log does.
    meson test -C "$build" --no-rebuild --setup "$1" --logbase "check-$$" --num-processes "$(nproc)" \
        --test-args "${arguments[*]@Q}" "${suites[@]}" </dev/null | grep --line-buffered '^ *[0-9]*/' || true
    (($(wc -l <"$log") == ${#suites[@]})) || record failed "meson test did not run every suite"
    while read -r result; do
        name=$(jq --raw-output .name <<<"$result")
        count_suite "${name##*[ :]}${HANDSET_SANITIZE:+ (sanitized)}" "$result" "$2"
    done <"$log"
    rm -f "${log%.json}".*
}

# run_suites short|long KINDS ARRAY_OF_NAMES GTEST_ARGUMENT...
run_suites() {
    local -n wanted=$3
    local selected name targets=()
    selected=$(select_programs "$2" "${wanted[@]}")
    for name in $selected; do
        targets+=("suite-$name")
    done
    require_packages jq
    build_host "${targets[@]}"
    ((${#wanted[@]} > 0)) || [[ $2 == unit ]] || "$build/harness/handset" build
    meson_test "$1" "${wanted[*]}" "$selected" "${@:4}"
}

# run_sanitized ARRAY_OF_NAMES GTEST_ARGUMENT...
run_sanitized() (
    export HANDSET_SANITIZE=address,undefined
    select_build
    run_suites short unit "$@"
)

# run_benchmarks ARRAY_OF_NAMES ARGUMENT...: one at a time, so that none disturbs another.
run_benchmarks() {
    local -n wanted=$1
    local selected name
    selected=$(select_programs bench "${wanted[@]}")
    for name in $selected; do
        build_host harness/handset "$test_programs/bench-$name"
        echo "== $name"
        if HANDSET_ROOT=$checkout HANDSET_PROGRAM=$build/harness/handset \
            "$build/$test_programs/bench-$name" "${@:2}"; then
            record passed "$name"
        else
            record failed "$name"
        fi
    done
}
