#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Makes the multitask scenario's files: prepare.sh BROWSER_ITEMS OTHER_ITEMS PHOTOS
set -eu
mkdir -p /data/multitask/photos
cd /data/multitask

fill() {
    sqlite3 -bail "$1.db" ".parameter set @items $2" '.read /data/apps/multitask/fill.sql' >/dev/null
}
fill browser "$1"
fill mail "$2"
fill chat "$2"

head --bytes "$(($3 * 512))K" /dev/zero | split --bytes 512K - photos/

# Silence at 320 kbit/s: one MPEG-1 layer III frame, repeated until it plays for 107 s.
{ printf '\377\373\340\300' && head --bytes 1040 /dev/zero; } >song.mp3
for _ in 1 2 3 4; do
    cat song.mp3 song.mp3 song.mp3 song.mp3 song.mp3 song.mp3 song.mp3 song.mp3 >longer.mp3
    mv longer.mp3 song.mp3
done
