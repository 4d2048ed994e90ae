# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Debian's archive: installs host packages, and downloads from suites that the host does not use.

# Prints the name of each installed package, and of each that one of them provides.
installed_packages() {
    dpkg-query --show --showformat='${db:Status-Status} ${Package}, ${Provides}\n' |
        sed -n 's/^installed //p' | tr , '\n' | awk '{ print $1 }'
}

# Installs those of the named packages that are missing.
install_packages() {
    local missing=() package installed as_root=()
    installed=$(installed_packages) ||
        die "handset installs its tools with dpkg and apt, which this machine lacks"
    for package; do
        [[ $'\n'$installed$'\n' == *$'\n'"$package"$'\n'* ]] || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    say "these packages are missing: ${missing[*]}"
    if (($(id -u) != 0)); then
        sudo true || die "as root, run: apt-get install ${missing[*]}"
        as_root=(sudo '--preserve-env=http_proxy,https_proxy,ftp_proxy,no_proxy')
    fi
    (
        hold_lock packages
        step "updating the package lists" update_package_lists "${as_root[@]}"
        step "installing packages" "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install --yes --no-install-recommends -o DPkg::Lock::Timeout=600 "${missing[@]}"
    )
}

# A third party's broken repository fails the update and need not stop the install that follows.
update_package_lists() {
    "$@" apt-get update || echo "some package lists could not be updated"
}

# As install_packages, but costs nothing until dpkg's database changes. The stamp has that database's
# own time, since the cache may have come from another machine, as in CI.
require_packages() {
    local stamp database=/var/lib/dpkg/status
    stamp=$cache/stamps/packages-$(digest <<<"$*")
    [[ -f $stamp && ! $stamp -nt $database && ! $stamp -ot $database ]] && return
    install_packages "$@"
    mkdir -p "${stamp%/*}"
    touch --reference "$database" "$stamp"
}

# list_apt_sources [OPTION]: prints "ADDRESS RELEASE ORIGIN" for each source that may be Debian's.
list_apt_sources() {
    # shellcheck disable=SC2016 # The fields are apt's, not the shell's.
    apt-get indextargets "$@" --format '$(REPO_URI) $(RELEASE) $(COMPONENT) $(ORIGIN)' |
        awk '$2 ~ /^(bookworm|trixie|(old)*stable)$/ && $3 == "main" && !seen[$1]++ {
            $3 = ""
            print
        }'
}

# Debian's cloud images name a file that lists the mirrors.
first_address() {
    if [[ $1 == mirror+file:* ]]; then
        set -- "${1#mirror+file:}"
        awk '/^[a-z]/ { print $1; exit }' "${1%/}"
    else
        echo "$1"
    fi
}

# ask_origin ADDRESS RELEASE: prints the origin that the source gives itself.
ask_origin() {
    local folder archive=${1/#file:/copy:} name
    folder=$(mktemp -d)
    for name in InRelease Release; do
        ! /usr/lib/apt/apt-helper -o "APT::Sandbox::User=$(id -un)" -o Acquire::Retries=0 \
            download-file "${archive%/}/dists/$2/$name" "$folder/$name" &>/dev/null || break
    done
    sed -n 's/^Origin: //p' "$folder"/*Release /dev/null
    rm -rf "$folder"
}

# Prints the address of the Debian mirror that apt is configured with. Other people's repositories have
# a `bookworm main` too. apt knows a source's origin only once it has read its lists.
debian_mirror() {
    local address release origin
    [[ ! ${HANDSET_MIRROR:-} ]] || { echo "$HANDSET_MIRROR" && return; }
    while read -r address release origin; do
        address=$(first_address "$address")
        [[ $origin != \$* ]] || origin=$(ask_origin "$address" "$release")
        [[ $origin != Debian ]] || { echo "$address" && return; }
    done < <(list_apt_sources && list_apt_sources --no-release-info)
    die "apt's sources name no Debian mirror that can be reached; set HANDSET_MIRROR to one"
}

# suite_apt SUITE ARGUMENT...: apt-get on one suite, with private state, so that the system's own
# sources and lists stay as they are.
suite_apt() {
    local suite=$1 state=$cache/apt/$1 mirror kind
    shift
    mirror=$(debian_mirror)
    mkdir -p "$state/lists/partial" "$state/cache/archives/partial" "$state/parts"
    for kind in deb deb-src; do
        echo "$kind [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
    done >"$state/sources.list"
    apt-get -o "Dir::Etc::sourcelist=$state/sources.list" -o "Dir::Etc::sourceparts=$state/parts" \
        -o "Dir::State::lists=$state/lists" -o "Dir::Cache=$state/cache" -o Acquire::Retries=3 \
        -o Acquire::Languages=none -o "APT::Sandbox::User=$(id -un)" "$@"
}
