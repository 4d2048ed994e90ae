# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Which system this is. It needs nothing else of ours, and no recent Bash.

os_release=/etc/os-release

# Prints such as "debian 12".
host_release() (
    # shellcheck source=/dev/null
    [[ ! -r $os_release ]] || source "$os_release"
    echo "${ID:-$(uname -s)} ${VERSION_ID:-${VERSION_CODENAME:-}}"
)

# Whoever names a mirror on a relative of Debian has chosen to try.
require_debian() {
    local release
    release=$(host_release)
    [[ $release != 'debian 12' && $release != 'debian 13' ]] || return 0
    [[ ! ${HANDSET_MIRROR:-} || ! $(command -v apt-get) ]] || return 0
    cat >&2 <<END
handset: building from source needs Debian 12 or 13, and this is ${release% }.
On any other Linux, use a bundle, which needs nothing installed. Make it once on Debian, or in a
container of it, and unpack it here:
    ./handset bundle -o handset.tar.zst
    tar -xf handset.tar.zst && handset/handset compare
On a relative of Debian, you can try the build by setting HANDSET_MIRROR to a Debian mirror.
END
    exit 125
}
