// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "harness/support/text.hpp"
#include "harness/tests/support/program.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

TEST(Clean, RemovesWhatIsOldAndNothingThatIsNotOurs) {
    const TemporaryDirectory cache;
    for (const auto* entry : {"snapshots/old", "snapshots/new", "sources/old", "mine/old"}) {
        fs::create_directories(cache / entry);
        const std::chrono::days age(fs::path(entry).filename() == "old" ? 30 : 1);
        fs::last_write_time(cache / entry, fs::file_time_type::clock::now() - age);
    }
    const auto clean = [&cache](const std::string& line) {
        auto spec = test::handset_process(split(line, ' '));
        spec.environment["HANDSET_CACHE"] = cache.path();
        EXPECT_THAT(capture(spec).output, HasSubstr("saved machines"));
    };
    clean("clean --all --dry-run");
    EXPECT_TRUE(fs::exists(cache / "snapshots/old"));
    clean("clean");
    EXPECT_FALSE(fs::exists(cache / "snapshots/old"));
    EXPECT_TRUE(fs::exists(cache / "snapshots/new") && fs::exists(cache / "sources/old"));
    clean("clean --all");
    EXPECT_FALSE(fs::exists(cache / "snapshots/new") || fs::exists(cache / "sources/old"));
    EXPECT_TRUE(fs::exists(cache / "mine/old"));
}

TEST(Clean, CountsAFileWithManyNamesOnce) {
    const TemporaryDirectory cache;
    fs::create_directories(cache / "image/a");
    write_scratch_file(cache / "image/a/0", std::string(8'000'000, 'x'));
    for (const auto* name : {"1", "2", "3"}) {
        fs::create_hard_link(cache / "image/a/0", cache / "image/a" / name);
    }
    auto spec = test::handset_process({"clean", "--dry-run"});
    spec.environment["HANDSET_CACHE"] = cache.path();
    EXPECT_THAT(capture(spec).output, testing::ContainsRegex("guest images +0.01 "));
}

/// The cache is on a file system of 12 MiB and 50 files, which only the test's script sees.
class SmallCache : public testing::Test {
protected:
    void SetUp() override {
        if (const auto mounted = run("true"); mounted.status != 0) {
            GTEST_SKIP() << mounted.errors;
        }
    }

    [[nodiscard]] Captured run(const std::string& script) const {
        const std::string mount = "mkdir -p cache\n"
                                  "mount -t tmpfs -o size=12m,nr_inodes=50 tmpfs cache\n";
        return capture({{"unshare", "--map-root-user", "--mount", "bash", "-ec", mount + script},
                        {{"HANDSET_CACHE", folder / "cache"},
                         {"checkout", resource("")},
                         {"program", test::handset_process({}).arguments.front()}},
                        folder.path()});
    }

    const std::string fill = "mkdir -p cache/snapshots/a\n"
                             "while touch cache/snapshots/a/$((++n)); do :; done 2>/dev/null\n";
    TemporaryDirectory folder;
};

TEST_F(SmallCache, KeepsNoImageThatDidNotFit) {
    require_host_packages({"e2fsprogs"});
    fs::create_directory(folder / "tree");
    write_scratch_file(folder / "tree/large", std::string(20 << 20, 'x'));
    const auto built = run(R"(
        for library in cache guest-packages guest-disk; do
            source "$checkout/recipes/lib/$library.sh"
        done
        build() {
            make_ext4 "$1/image" 256M 00000000-0000-4000-8000-000000000001
            step writing write_ext4 "$1/image" tree
        }
        trap 'ls cache/system' EXIT
        artefact system key build)");
    EXPECT_EQ(built.status, 125);
    EXPECT_THAT(built.errors, HasSubstr("is full"));
    EXPECT_EQ(built.output, "key.partial\n");
}

TEST_F(SmallCache, ThatIsFullFailsTheLauncherWithOurStatus) {
    const auto launched = run(fill + R"("$checkout/handset" --version)");
    EXPECT_EQ(launched.status, 125);
    EXPECT_THAT(launched.errors, HasSubstr("No space left"));
}

TEST_F(SmallCache, ThatIsFullCanBeCleaned) {
    const auto cleaned = run(fill + R"("$program" clean --all >/dev/null; find cache)");
    EXPECT_EQ(cleaned.output, "cache\ncache/snapshots\n") << cleaned.errors;
}

} // namespace
} // namespace handset
