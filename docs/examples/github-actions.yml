# SPDX-License-Identifier: GPL-2.0-or-later
# For a Linux tree's .github/workflows/. Set the repository variable HANDSET_REPOSITORY to the
# OWNER/NAME of your copy of handset, and commit a baseline made with:
#
#     handset compare --kernel . --json > .github/latency-baseline.json
name: latency
on: [push, pull_request]
permissions:
  contents: read

jobs:
  launch:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 90
    env:
      HANDSET_CACHE: /var/cache/handset
    steps:
      - run: apt-get update && apt-get install --yes ca-certificates git zstd
      - uses: actions/checkout@v4
        with:
          path: linux
      - uses: actions/checkout@v4
        with:
          repository: ${{ vars.HANDSET_REPOSITORY }}
          path: handset

      # Entries are keyed by their contents, so any earlier cache is a safe start.
      - uses: actions/cache/restore@v4
        with:
          path: /var/cache/handset
          key: handset-${{ github.sha }}
          restore-keys: handset-

      - name: Compare with the baseline
        run: >
          handset/handset compare --kernel linux --no-snapshots --timeout 900
          --baseline linux/.github/latency-baseline.json --tolerance 3
          --junit latency.xml --html latency.html

      # The first build is long, so the cache is kept even if the gate fails.
      - run: handset/handset clean --older-than 1
        if: ${{ !cancelled() }}
      - uses: actions/cache/save@v4
        if: ${{ !cancelled() }}
        with:
          path: /var/cache/handset
          key: handset-${{ github.sha }}
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: latency
          path: latency.*
