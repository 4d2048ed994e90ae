#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# bin/handset of an installed copy.
HANDSET_ROOT=$(dirname "$(realpath "$0")")/../lib/handset
export HANDSET_ROOT
exec "$HANDSET_ROOT/prebuilt/host/build/harness/handset" "$@"
