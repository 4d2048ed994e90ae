// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "recipes/tests/archives.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

class Lock : public UserShell {
protected:
    void SetUp() override {
        require_host_packages({"python3"});
        run(with_archives("publish mirror 1 && copy/recipes/lock.sh && rm -r cache requests"));
    }

    const std::string release_one = "linux-source-6.12 6.12.1-1\n"
                                    "qemu 10.0.1\n"
                                    "libgreet 1:2+deb12u1\n";
    const std::string move_on =
        "mkdir www/snapshot && mv www/mirror www/snapshot/20260102T000000Z\n"
        "publish mirror 2\n";
};

TEST_F(Lock, IsMetFromTheMirrorWithoutItsLists) {
    EXPECT_EQ(run(with_archives("take_all")), release_one);
    EXPECT_EQ(run("cat tree/list"),
              "hello_1_all\nlibgreet_1%3a2+deb12u1_all\nusr-is-merged_37_all\n");
    EXPECT_EQ(run(R"(sed "\|/mirror/pool/|d" requests)"), "");
    EXPECT_EQ(run("cat cache/sources/qemu/source.tar"), "qemu 10.0.1\n");
    EXPECT_EQ(run("cd cache/debs/usr-is-merged* && find files licences -type f"),
              "licences/copyright\n");
}

TEST_F(Lock, TakesWhatTheMirrorDroppedOrChangedFromTheSnapshot) {
    const auto outcome = try_to(with_archives(
        move_on + "echo other >www/mirror/pool/main/qemu_10.0.1+ds.orig.tar.xz && take_all"));
    EXPECT_EQ(outcome.output, release_one) << outcome.errors;
    EXPECT_THAT(outcome.errors, testing::Not(HasSubstr("figures may differ")));
}

TEST_F(Lock, ThatIsOutOfReachGivesTheCurrentVersionsAndSaysSo) {
    const auto outcome = try_to(with_archives("publish mirror 2 && take_all"));
    EXPECT_EQ(outcome.output, "linux-source-6.12 6.12.2-1\n"
                              "qemu 10.0.2\n"
                              "libgreet 1:2+deb12u2\n"
                              "linux-source-6.12 6.12.2-1 (locked: 6.12.1-1)\n"
                              "qemu 10.0.2+ds (locked: 10.0.1+ds)\n"
                              "libgreet 1:2+deb12u2 (locked: 1:2+deb12u1)\n")
        << outcome.errors;
    EXPECT_THAT(outcome.errors, HasSubstr("gave libgreet_1%3a2+deb12u1_all.deb as locked"));
    EXPECT_THAT(try_to(with_archives("find_source qemu")).errors,
                HasSubstr("built with qemu 10.0.2+ds (locked: 10.0.1+ds)"));
    EXPECT_EQ(
        run(with_archives("copy/recipes/lock.sh && find_source qemu && echo $source_unlocked")),
        "\n");
}

TEST_F(Lock, AsksNoSnapshotServiceIfToldNotTo) {
    EXPECT_EQ(run(with_archives(move_on + R"sh(HANDSET_SNAPSHOT=none
        source copy/recipes/lib/lock.sh && find_source qemu && cat "$source_tarball")sh")),
              "qemu 10.0.2\n");
    run("! grep /snapshot/ requests");
}

TEST_F(Lock, NeverLetsADamagedFileIn) {
    const auto outcome = try_to(with_archives(
        "echo 'qemu 10.0.7' >www/mirror/pool/main/qemu_10.0.1+ds.orig.tar.xz && find_source qemu"));
    EXPECT_EQ(outcome.status, 125);
    EXPECT_EQ(run("find cache/sources -type f"), "");
}

TEST_F(Lock, GivesWayToAnEditedListOfPackages) {
    const auto outcome =
        try_to(with_archives("echo extra >>copy/images/system/packages && take_all"));
    EXPECT_EQ(outcome.output, release_one + "extra 1 (locked: absent)\n");
    EXPECT_THAT(outcome.errors, HasSubstr("recipes/lock.sh"));
}

using CommittedLock = UserShell;

TEST_F(CommittedLock, IsThatOfTheImagesPackages) {
    const std::string libraries =
        R"sh(source "$checkout/recipes/lib/cache.sh" && source "$checkout/recipes/lib/guest-packages.sh" && )sh";
    EXPECT_EQ(run(libraries + "lock_value guest packages"),
              run(libraries + "base_package_names | digest"));
}

} // namespace
} // namespace handset::test
