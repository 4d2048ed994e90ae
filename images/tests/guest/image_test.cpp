// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

Captured run_in_guest(const std::string& script, std::vector<std::string> options = {}) {
    options.insert(options.begin(), {"exec", "--profile", "pixel4"});
    options.insert(options.end(), {"--", "sh", "-ec", script});
    return run_handset(options);
}

TEST(Image, HasItsToolsAndPartitions) {
    const auto run = run_in_guest(R"(
        for tool in fio taskset numactl python3 sqlite3 e2fsck fsck.f2fs mmc sg_inq stress-ng; do
            command -v $tool >/dev/null || echo no $tool
        done
        test -w /proc/sysrq-trigger
        blockdev --getsize64 /dev/scratch
        id -un
        ls /sys/class/net
        echo written >/data/file && cat /data/file
        findmnt -no FSTYPE /data)");
    EXPECT_EQ(run.output, "2147483648\nroot\nlo\nwritten\nf2fs\n") << run.errors;
}

TEST(Image, DataCanBeExt4) {
    const auto run = run_in_guest("findmnt -no FSTYPE /data; ls /data/apps/fit.py",
                                  {"--set", "system.data_filesystem=ext4"});
    EXPECT_EQ(run.output, "ext4\n/data/apps/fit.py\n") << run.errors;
}

TEST(Image, CachesAreValidSoThatNoLaunchRebuildsThem) {
    const auto run = run_in_guest(R"(
        ldconfig -p | grep -q libblas.so.3
        python3 -c 'import json'
        fc-match sans >/dev/null
        java -Xshare:on -XX:+UseSerialGC -version
        find /usr/lib/python3.11/json /var/cache /root -type f -newermt 2019-12-15)");
    EXPECT_EQ(run.status, 0) << run.errors;
    EXPECT_EQ(run.output, "");
}

TEST(Image, ANameThatIsNoPackagesIsRefused) {
    const auto run = run_in_guest("true", {"--package", "a; b"});
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.errors, testing::HasSubstr("'a; b'"));
}

TEST(LongImage, TakesAnotherPackageWithItsLibraries) {
    EXPECT_EQ(run_in_guest("echo '[1, 2]' | jq add", {"--package", "jq"}).output, "3\n");
    EXPECT_EQ(run_in_guest("true", {"--package", "handset-has-no-such-package"}).status, 2);
}

TEST(LongImage, FileSystemsTakeNothingFromTheHost) {
    const TemporaryDirectory folder;
    const auto run = capture({{"bash", "-c", R"(
        for library in cache guest-packages guest-disk; do source "$0/$library.sh"; done
        uuid=00000000-0000-4000-8000-000000000001
        for order in 'a b c' 'c b a'; do
            tree=$PWD/${order// }
            mkdir "$tree"
            for name in $order; do echo $name >"$tree/$name"; done
            make_ext4 "$tree.ext4" 128M $uuid
            write_ext4 "$tree.ext4" "$tree"
            make_f2fs "$tree.f2fs" 128M $uuid "$tree"
            sleep 1
        done
        cmp abc.ext4 cba.ext4
        cmp abc.f2fs cba.f2fs)",
                               resource("recipes/lib")},
                              {},
                              folder.path()});
    EXPECT_EQ(run.status, 0) << run.output << run.errors;
}

} // namespace
} // namespace handset::test
