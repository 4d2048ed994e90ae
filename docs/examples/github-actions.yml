# SPDX-License-Identifier: GPL-2.0-or-later
# For a Linux tree's .github/workflows/. Publish the file of `handset bundle -o handset.tar.zst`, for
# example as a release's asset, and set the repository variables HANDSET_URL and HANDSET_SHA256.
# With no baseline the job makes one: commit its latency.json as .github/latency-baseline.json.
name: latency
on: [push, pull_request]
permissions:
  contents: read

jobs:
  launch:
    runs-on: ubuntu-latest
    # The bundle runs anywhere. The container holds the kernel's compiler still.
    container: debian:12
    timeout-minutes: 90
    env:
      CCACHE_DIR: /var/cache/ccache
      CCACHE_MAXSIZE: 400M
    steps:
      - run: >
          apt-get update && apt-get install --yes --no-install-recommends bc bison ca-certificates
          ccache curl flex gcc gcc-aarch64-linux-gnu git libc6-dev libssl-dev make python3 zstd
      - uses: actions/checkout@v4

      - name: Unpack handset
        env:
          URL: ${{ vars.HANDSET_URL }}
          SHA256: ${{ vars.HANDSET_SHA256 }}
        run: |
          curl --fail --location --output /tmp/handset.tar.zst "$URL"
          echo "$SHA256  /tmp/handset.tar.zst" | sha256sum --check
          tar --extract --file /tmp/handset.tar.zst --directory /opt

      # Only the kernel's objects are kept, and they are saved only when its Makefile changes.
      - uses: actions/cache@v4
        with:
          path: /var/cache/ccache
          key: kernel-${{ vars.HANDSET_SHA256 }}-${{ hashFiles('Makefile') }}
      - name: Build the kernel
        run: >
          make --jobs "$(nproc)" O=/tmp/kernel ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-
          CC='ccache aarch64-linux-gnu-gcc' KBUILD_BUILD_TIMESTAMP=2020-01-01 KBUILD_BUILD_USER=ci
          KBUILD_BUILD_HOST=ci KCONFIG_ALLCONFIG=/opt/handset/source/guest-kernel/config
          allnoconfig Image

      - name: Compare with the baseline
        run: |
          baseline=.github/latency-baseline.json
          if [ -f $baseline ]; then set -- --baseline $baseline --tolerance 5 --precision 5; fi
          /opt/handset/handset compare --kernel /tmp/kernel/arch/arm64/boot/Image "$@" --repeat 40 \
              --no-snapshots --timeout 900 --junit latency.xml --html latency.html --json >latency.json
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: latency
          path: latency.*
