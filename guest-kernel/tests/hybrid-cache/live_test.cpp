// SPDX-License-Identifier: GPL-2.0-or-later
#include <map>
#include <sstream>

#include <gmock/gmock.h>

#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

using Figures = std::map<std::string, long>;

constexpr auto shell_helpers = R"sh(
    set -e
    cd /data
    cache=/sys/kernel/mm/hybrid_cache
    in_background() { (echo 700 >/proc/self/oom_score_adj && "$@"); }
    show() { for name; do read -r value <$cache/$name; echo "${name##*/} $value"; done; }
    file_kib() { sed -n "s/.*FilePages: *\([0-9]*\).*/\1/p" /sys/devices/system/node/node$1/meminfo; }
)sh";

/// Runs a script that prints lines of "NAME NUMBER", with 2 MiB of cache in DRAM and `pcm` in PCM.
Figures figures_of(const std::string& script, const std::string& pcm) {
    const auto run = run_handset(
        {"exec", "--profile", "pcm-phone", "--set", "memory.dram.size=192 MiB", "--set",
         "memory.pcm.size=128 MiB", "--with", "hybrid-cache", "--param", "hybrid-cache.dram=2 MiB",
         "--param", "hybrid-cache.pcm=" + pcm, "--", "sh", "-c", shell_helpers + script});
    EXPECT_EQ(run.status, 0) << run.output << run.errors;
    Figures figures;
    std::istringstream lines(run.output);
    for (std::string name; lines >> name;) {
        lines >> figures[name];
    }
    return figures;
}

TEST(HybridCacheLive, BackgroundFillsPcmAndForegroundOverflowsIntoIt) {
    const auto figures = figures_of(R"sh(
        dram=$(file_kib 0)
        in_background dd if=/dev/zero of=behind bs=1M count=8 status=none
        sleep 1
        show stats/demotions | sed s/^/early_/
        echo pcm_kib $(file_kib 1)
        dd if=/dev/zero of=front bs=1M count=8 status=none
        sleep 1
        echo dram_growth_kib $(($(file_kib 0) - dram))
        show stats/demotions dram_used
    )sh",
                                    "64 MiB");
    EXPECT_GE(figures.at("pcm_kib"), 8192);
    EXPECT_GE(figures.at("demotions") - figures.at("early_demotions"), 2048 - 512);
    EXPECT_LE(figures.at("dram_growth_kib"), 2048 + 256);
    EXPECT_EQ(figures.at("dram_used"), 512);
}

TEST(HybridCacheLive, FilesReadBackUnchangedAfterHeavyMigration) {
    const auto figures = figures_of(R"sh(
        head -c 3M /dev/urandom >/tmp/original
        rewrite() {
            for pass in 1 2 3 4 5; do
                dd if=/tmp/original of=$1 bs=64K conv=notrunc status=none
                cmp /tmp/original $1
            done
        }
        in_background rewrite one & first=$!
        in_background rewrite two & second=$!
        rewrite three
        wait $first
        wait $second
        sleep 1
        show stats/promotions stats/demotions stats/evictions pcm_used
        echo 1 >/proc/sys/vm/stat_refresh
        grep nr_isolated_file /proc/vmstat
        for file in one two three; do cmp /tmp/original $file; done
        echo 0 >$cache/enabled
        sync
        echo 3 >/proc/sys/vm/drop_caches
        for file in one two three; do cmp /tmp/original $file; done
    )sh",
                                    "6 MiB");
    EXPECT_GT(figures.at("promotions"), 1000);
    EXPECT_GT(figures.at("demotions"), 1000);
    EXPECT_GT(figures.at("evictions"), 250);
    EXPECT_LE(figures.at("pcm_used"), 1536);
    EXPECT_EQ(figures.at("nr_isolated_file"), 0);
}

TEST(HybridCacheLive, PhoneWithoutPcmIsRefused) {
    const auto run =
        run_handset({"run", "multitask", "--profile", "pixel4", "--with", "hybrid-cache"});
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.errors, testing::HasSubstr("memory.pcm.size"));
}

TEST(HybridCacheLive, RecordedTraceHasBothStatesAndReplays) {
    const TemporaryDirectory folder;
    const auto trace = (folder / "trace.csv").string();
    handset_json({"record", "multitask", "--profile", "pixel4", "-o", trace, "--param", "rounds=1",
                  "--param", "browser_items=100", "--param", "other_items=20", "--param",
                  "photos=1", "--param", "visits=20", "--param", "launches.single=3"});
    const auto result = handset_json({"cache", trace, "--policy", "hybrid", "--size", "100%"});
    // Three launches each read 20 items, and the backup reads and writes one photo of 128 pages.
    EXPECT_GT(result["foreground"]["accesses"], 3 * 20);
    EXPECT_GT(result["background"]["accesses"], 2 * 128);
    EXPECT_GT(result["hits"], 0);
}

TEST(LongHybridCache, QuickReproductionMeasuresEveryClaim) {
    const auto claims = handset_json({"reproduce", "hybrid-cache", "--quick"}).at("claims");
    EXPECT_EQ(claims.size(), 10);
    for (const auto& claim : claims) {
        EXPECT_TRUE(claim.at("measured").is_number()) << claim;
    }
}

} // namespace
} // namespace handset::test
