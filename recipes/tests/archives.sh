# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# For a test, in a folder of its own: a copy of the recipes with a cache and an apt of their own, and
# small archives in ./www, served on loopback for as long as the shell lives.

if [[ ! -d copy ]]; then
    mkdir -p copy/images/system www apt/{lists/partial,none}
    cp -r "$checkout/recipes" copy/
    echo hello >copy/images/system/packages
    touch apt/sources.list
    cat >apt/config <<END
Dir::Etc::parts "$PWD/apt/none";
Dir::Etc::sourceparts "$PWD/apt/none";
Dir::Etc::sourcelist "$PWD/apt/sources.list";
Dir::State::lists "$PWD/apt/lists";
Dir::Cache "$PWD/apt";
APT::Sandbox::User "$(id -un)";
APT::Get::AllowUnauthenticated "true";
Acquire::AllowInsecureRepositories "true";
Acquire::Retries::Delay "false";
Acquire::http::Proxy "DIRECT";
END
fi

read -r _ _ _ _ _ port _ < <(exec setpriv --pdeathsig KILL /usr/bin/python3 -u -m http.server \
    --bind 127.0.0.1 --directory www 0 2>>requests)
server=http://127.0.0.1:$port
export APT_CONFIG=$PWD/apt/config HANDSET_CACHE=$PWD/cache HANDSET_MIRROR=$server/mirror
export HANDSET_SNAPSHOT=$server/snapshot

# shellcheck source=recipes/lib/cache.sh
source copy/recipes/lib/cache.sh
source "$checkout/recipes/lib/debian.sh"
source "$checkout/recipes/lib/upstream.sh"
source "$checkout/recipes/lib/guest-packages.sh"

# add_package ARCHIVE NAME VERSION FILE [DEPENDS]: the file says "NAME VERSION". Prints its paragraph.
add_package() {
    local path=pool/main/$2_${3#*:}_all.deb
    rm -rf package
    mkdir -p package/DEBIAN "package/${4%/*}"
    echo "$2 $3" >"package/$4"
    printf 'Package: %s\nVersion: %s\nArchitecture: all\nDepends: %s\n' "$2" "$3" "${5:-}" |
        tee package/DEBIAN/control
    SOURCE_DATE_EPOCH=1 dpkg-deb --nocheck -Znone --build package "$1/$path" &>/dev/null
    printf 'Filename: %s\nSize: %s\nSHA256: %.64s\n\n' "$path" "$(wc -c <"$1/$path")" "$(sha256sum "$1/$path")"
}

# publish NAME N [ORIGIN]: www/NAME becomes release N of January 2026, with nothing of an earlier one.
publish() {
    local archive=www/$1 qemu=qemu_10.0.$2+ds.orig.tar.xz suite index
    rm -rf "$archive"
    mkdir -p "$archive/pool/main"
    echo "qemu 10.0.$2" >"$archive/pool/main/$qemu"
    {
        add_package "$archive" linux-source-6.12 "6.12.$2-1" usr/src/linux-source-6.12.tar.xz
        add_package "$archive" meson 1.7 usr/bin/meson
        add_package "$archive" usr-is-merged 37 usr/share/doc/usr-is-merged/copyright
        add_package "$archive" libgreet "1:2+deb12u$2" usr/lib/greet
        add_package "$archive" hello 1 usr/bin/hello libgreet
        add_package "$archive" extra 1 usr/bin/extra
    } >Packages
    printf 'Package: qemu\nBinary: qemu\nVersion: 1:10.0.%s+ds-1\nDirectory: pool/main\nChecksums-Sha256:\n %.64s %s %s\n' \
        "$2" "$(sha256sum "$archive/pool/main/$qemu")" "$(wc -c <"$archive/pool/main/$qemu")" "$qemu" >Sources
    for suite in bookworm trixie; do
        printf 'Origin: %s\nCodename: %s\nDate: %s\nComponents: main\nSHA256:\n' "${3:-Debian}" "$suite" \
            "$(date --utc --rfc-email --date "2026-01-$2")" >Release
        for index in main/{binary-{all,arm64,"$(dpkg --print-architecture)"}/Packages,source/Sources}; do
            install -D --mode=644 "${index##*/}" "$archive/dists/$suite/$index"
            printf ' %.64s %s %s\n' "$(sha256sum "${index##*/}")" "$(wc -c <"${index##*/}")" "$index" >>Release
        done
        mv Release "$archive/dists/$suite/"
    done
}

# Fetches all that is locked, and prints what it holds and how it differs.
take_all() {
    local name
    mkdir tree
    fetch_base_packages tree
    for name in linux qemu; do
        find_source "$name"
        cat "$source_tarball"
        mkdir "$name"
        mark_unlocked "$name"
    done
    cat "$unpacked/$(grep libgreet tree/list)/files/usr/lib/greet"
    find linux qemu tree -name unlocked -exec cat {} +
}
