# SPDX-License-Identifier: GPL-2.0-or-later
# For a Linux tree's .gitlab-ci.yml. Publish the file of `handset bundle -o handset.tar.zst`, for
# example in the package registry, and set the CI variables HANDSET_URL and HANDSET_SHA256.
# With no baseline the job makes one: commit its latency.json as .gitlab/latency-baseline.json.
latency:
  # The bundle runs anywhere. The image holds the kernel's compiler still.
  image: debian:12
  timeout: 90m
  variables:
    CCACHE_DIR: $CI_PROJECT_DIR/.ccache
    CCACHE_MAXSIZE: 400M
    CACHE_POLICY: pull
  # Only the kernel's objects are kept, and only a scheduled pipeline saves them.
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
      variables:
        CACHE_POLICY: pull-push
    - if: $CI_COMMIT_BRANCH
  cache:
    key: kernel-objects
    paths: [.ccache]
    policy: $CACHE_POLICY
  before_script:
    - >
      apt-get update && apt-get install --yes --no-install-recommends bc bison ca-certificates
      ccache curl flex gcc gcc-aarch64-linux-gnu libc6-dev libssl-dev make python3 zstd
    - curl --fail --location --output /tmp/handset.tar.zst "$HANDSET_URL"
    - echo "$HANDSET_SHA256  /tmp/handset.tar.zst" | sha256sum --check
    - tar --extract --file /tmp/handset.tar.zst --directory /opt
  script:
    - >
      make --jobs "$(nproc)" O=/tmp/kernel ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-
      CC='ccache aarch64-linux-gnu-gcc' KBUILD_BUILD_TIMESTAMP=2020-01-01 KBUILD_BUILD_USER=ci
      KBUILD_BUILD_HOST=ci KCONFIG_ALLCONFIG=/opt/handset/source/guest-kernel/config
      allnoconfig Image
    - |
      baseline=.gitlab/latency-baseline.json
      if [ -f $baseline ]; then set -- --baseline $baseline --tolerance 5 --precision 5; fi
      /opt/handset/handset compare --kernel /tmp/kernel/arch/arm64/boot/Image "$@" --repeat 40 \
          --no-snapshots --timeout 900 --junit latency.xml --html latency.html --json >latency.json
  artifacts:
    when: always
    paths: [latency.*]
    reports:
      junit: latency.xml
