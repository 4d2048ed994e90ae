#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Uses an app's store: use.sh NAME SEED VISITS REFRESH
exec sqlite3 -bail "/data/multitask/$1.db" '.timeout 60000' 'PRAGMA temp_store = MEMORY' \
    ".parameter set @seed $2" ".parameter set @visits $3" ".parameter set @refresh $4" \
    '.read /data/apps/multitask/use.sql'
