#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# /usr/bin/handset of the Debian package.
HANDSET_ROOT=$(dirname "$(realpath "$0")")/../lib/handset
export HANDSET_ROOT
exec "$HANDSET_ROOT/prebuilt/host/build/harness/handset" "$@"
