# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Links and runs the libFuzzer targets that the meson.build files list.

# Each fuzzer starts from the files of the folder NAME-seeds, wherever that is among the tests. What
# it learns, and any input that it fails on, is kept in the cache.
# The harness's libraries hold whole folders, so they define the fuzzer's own code again; the first
# definition, which is instrumented, is the one that counts.
# run_fuzzer NAME LIBFUZZER_ARGUMENT...
run_fuzzer() {
    local kept=$cache/fuzz/$1 seeds libraries
    mkdir -p "$kept/corpus"
    mapfile -t seeds < <(find "$checkout"/*/tests -type d -name "$1-seeds")
    mapfile -t libraries < <(objdump -p "$build/harness/handset" | awk '$1 == "NEEDED" { print "-l:" $2 }')
    clang++ -fsanitize=fuzzer,address,undefined -fuse-ld=mold -o "$build/fuzz-$1" \
        -Wl,--allow-multiple-definition,--whole-archive "$build/$test_programs/libfuzz-$1.a" \
        -Wl,--no-whole-archive "$build"/libhandset-*.a -Wl,--as-needed "${libraries[@]}" &&
        "$build/fuzz-$1" -seed=1 -max_total_time=60 -timeout=20 -artifact_prefix="$kept/" \
            "${@:2}" "$kept/corpus" "${seeds[@]}"
}

# run_fuzzers ARRAY_OF_NAMES LIBFUZZER_ARGUMENT...
run_fuzzers() {
    local -n wanted=$1
    local selected name
    require_packages clang libclang-rt-dev
    selected=$(select_programs fuzz "${wanted[@]}")
    for name in $selected; do
        build_host harness/handset "$test_programs/libfuzz-$name.a"
        spawn verify "fuzzer $name" run_fuzzer "$name" "${@:2}"
    done
    await_spawned
}
