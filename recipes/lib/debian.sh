# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Debian's archive: installs host packages, and downloads from suites that the host does not use.

# Installs those of the named packages that are missing.
install_packages() {
    local missing=() package installed as_root=()
    installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package}\n') ||
        die "handset installs its tools with dpkg and apt, which this machine lacks"
    for package; do
        [[ $'\n'$installed$'\n' == *$'\n'"installed $package"$'\n'* ]] || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    say "these packages are missing: ${missing[*]}"
    if ((EUID != 0)); then
        sudo true || die "as root, run: apt-get install ${missing[*]}"
        as_root=(sudo)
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

# Prints the address of the Debian mirror that apt is configured with.
debian_mirror() {
    local mirror
    # shellcheck disable=SC2016 # The fields are apt's, not the shell's.
    mirror=${HANDSET_MIRROR:-$(apt-get indextargets --no-release-info \
        --format '$(RELEASE) $(COMPONENT) $(REPO_URI)' |
        awk '$1 ~ /^(bookworm|trixie|(old)*stable)$/ && $2 == "main" && !seen++ { print $3 }')}
    [[ $mirror ]] || die "apt's sources name no Debian mirror; set HANDSET_MIRROR to one"
    echo "$mirror"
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

# suite_download SUITE FOLDER ARGUMENT...: runs one of apt-get's downloading commands in the folder.
suite_download() {
    local suite=$1 folder=$2
    shift 2
    suite_apt "$suite" update --error-on=any
    (cd "$folder" && suite_apt "$suite" "$@")
}
