# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Style and static checks on our own code. Each kind of code is held to its host's tools.

source "$checkout/recipes/lib/upstream.sh"

lint_roots=(.ci/run base check devices guest-kernel handset harness images qemu-plugins recipes)

# Prints the files under the paths whose names match the extended expression.
sources_matching() {
    local pattern=$1
    shift
    find "$@" -type f | sed 's|^\./||' | sort | awk -v pattern="$pattern" '$0 ~ pattern'
}

format_sources() {
    require_packages clang-format
    if (($# > 0)); then
        sources_matching '[.][ch]pp$' "$@"
    else
        git diff --name-only --relative --diff-filter=d HEAD -- '*.[ch]pp'
        git ls-files --others --exclude-standard -- '*.[ch]pp'
    fi | xargs -rd '\n' clang-format -i
}

# Nearly all of clang-tidy's time goes on the libraries' headers, so it reads the sources of a folder
# as one unit. A unit that passed is not read again until its preprocessed text changes.
tidy_unit() {
    local unit stamp
    unit=$(printf '#include "%s"\n' "$@")
    stamp=$({ cat .clang-tidy "$@" && g++ -E -P -x c++ "${tidy_flags[@]}" - <<<"$unit"; } | digest) ||
        return
    stamp=$cache/stamps/tidy-$stamp
    [[ ! -f $stamp ]] || return 0
    echo "$unit" >"$tally/unit-$BASHPID.cpp"
    clang-tidy --quiet --config-file=.clang-tidy "$tally/unit-$BASHPID.cpp" -- "${tidy_flags[@]}" &&
        touch "$stamp"
}

# Files that cannot share a unit, because each has a main() or they use one private name, are read singly.
# A stamp remembers that, until the folder gains or loses a file.
tidy_folder() {
    local file status=0 files=("$1"/*.cpp) output apart
    apart=$cache/stamps/tidy-apart-$(digest <<<"${files[*]}")
    if [[ ! -f $apart ]]; then
        output=$(tidy_unit "${files[@]}" 2>&1) && return
        if ! grep -qE 'error: redefinition|ambiguous|conflicting types' <<<"$output"; then
            echo "$output"
            return 1
        fi
        touch "$apart"
    fi
    for file in "${files[@]}"; do
        tidy_unit "$file" || status=1
    done
    return "$status"
}

lint_cpp() {
    local files folder
    mapfile -t files < <(sources_matching '[.][ch]pp$' "$@")
    ((${#files[@]} > 0)) || return 0
    spawn verify clang-format clang-format --dry-run --Werror "${files[@]}"
    build_host recipes/qemu-plugin.h
    read -ra tidy_flags < <(pkgconf --cflags gio-unix-2.0 tomlplusplus | sed 's/-I/-isystem /g')
    tidy_flags+=(-std=c++20 -I. "-I$build" -isystem "$build/recipes" -Idevices/qemu/overlay/include)
    while read -r folder; do
        spawn verify "clang-tidy $folder" tidy_folder "$folder"
    done < <(sources_matching '[.]cpp$' "$@" | sed 's|/[^/]*$||' | sort -u)
}

lint_shell() {
    local files
    mapfile -t files < <(sources_matching '[.]sh$|^(check|handset|[.]ci/run)$' "$@")
    ((${#files[@]} == 0)) || spawn verify shellcheck shellcheck --external-sources "${files[@]}"
}

# Our patches are bare differences: they carry no commit message and no sign-off.
# They go by standard input, since checkpatch takes any file that git tracks for source.
checkpatch_kernel() {
    local options=(--no-tree --terse --show-types --no-summary --no-signoff
        --ignore 'FILE_PATH_CHANGES,COMMIT_MESSAGE')
    if [[ $2 == *.patch ]]; then
        "$1/scripts/checkpatch.pl" "${options[@]}" - <"$2"
    else
        "$1/scripts/checkpatch.pl" "${options[@]}" --file "$2"
    fi
}

# Some of its rules depend on a file's place in QEMU's tree.
checkpatch_qemu() (
    options=(--no-tree --terse --no-summary --no-signoff)
    [[ $2 == *.patch ]] || options+=(--file)
    [[ $2 != devices/qemu/overlay/* ]] || cd devices/qemu/overlay || return
    "$1/scripts/checkpatch.pl" "${options[@]}" "${2#devices/qemu/overlay/}"
)

# upstream_tree linux|qemu
upstream_tree() (
    find_source "$1"
    if [[ ! -d $work/src ]]; then
        hold_lock "${work##*/}"
        unpack_source "$1" "$work"
    fi
    echo "$work/src"
)

lint_c() {
    local file tree files
    mapfile -t files < <(sources_matching '^guest-kernel/.*[.](c|h|patch)$' "$@" |
        awk '!/^guest-kernel\/tests\//')
    if ((${#files[@]} > 0)); then
        tree=$(upstream_tree linux)
        for file in "${files[@]}"; do
            spawn verify "checkpatch $file" checkpatch_kernel "$tree" "$file"
        done
        spawn verify sparse recipes/kernel.sh --compile
    fi
    mapfile -t files < <(sources_matching '^(devices|qemu-plugins|images/protocol)/.*[.](c|h|patch)$' "$@")
    if ((${#files[@]} > 0)); then
        tree=$(upstream_tree qemu)
        for file in "${files[@]}"; do
            spawn verify "checkpatch $file" checkpatch_qemu "$tree" "$file"
        done
    fi
}

lint() {
    local paths=("${lint_roots[@]}")
    (($# == 0)) || mapfile -t paths < <(realpath --canonicalize-existing --relative-to "$checkout" "$@")
    ((${#paths[@]} >= $#)) || die "cannot lint what does not exist"
    cd "$checkout" || return
    require_packages clang-format clang-tidy perl shellcheck sparse
    say "linting"
    lint_shell "${paths[@]}"
    lint_cpp "${paths[@]}"
    lint_c "${paths[@]}"
    await_spawned
}
