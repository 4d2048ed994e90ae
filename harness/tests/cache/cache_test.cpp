// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

constexpr auto small_trace = "page,op,state\n"
                             "10,R,fg\n"  // a miss into DRAM
                             "20,W,bg\n"  // a miss into PCM
                             "10,W,fg\n"  // a hit in DRAM
                             "20,R,fg\n"  // a hit in PCM
                             "30,R,fg\n"; // a miss, which demotes 10, which evicts 20

Captured run_cache(std::vector<std::string> arguments, const std::string& trace = small_trace) {
    arguments.insert(arguments.begin(), {"cache", "-"});
    return run_handset(arguments, trace);
}

Json cache_json(std::vector<std::string> arguments, const std::string& trace = small_trace) {
    arguments.emplace_back("--json");
    const auto run = run_cache(std::move(arguments), trace);
    EXPECT_EQ(run.status, 0) << run.errors;
    return without_host(parse_json(run.output, "cache"));
}

TEST(CacheCommand, CountsTimeAndEnergyAreAsWorkedOut) {
    const auto result = cache_json({"--policy", "hybrid", "--size", "2", "--dram", "1",
                                    "--duration", "2 s", "--set", "storage.nand.read=60 us",
                                    "--set", "storage.nand.channel_rate=409.6 MB/s"});
    EXPECT_EQ(result["accesses"], 5);
    EXPECT_EQ(result["dram_hits"], 1);
    EXPECT_EQ(result["pcm_hits"], 1);
    EXPECT_EQ(result["misses"], 3);
    EXPECT_EQ(result["foreground"]["hit_ratio"], 0.5);
    EXPECT_EQ(result["demotions"], 1);
    EXPECT_EQ(result["pcm_writes"], 2);
    EXPECT_EQ(result["storage_writes"], 1);
    // The foreground passes over a DRAM page six times (3.2 us each), reads two from PCM (6.4 us),
    // writes one there (64 us), and reads two from flash (70 us).
    EXPECT_NEAR(result["foreground"]["time_ms"].get<double>(), 0.236, 1e-9);
    // A page is 32,768 bits. Eight pass at 0.1 nJ a bit, and two are written to PCM at 1 nJ.
    EXPECT_NEAR(result["energy_mj"]["dynamic"].get<double>(), 32768 * 2.8e-6, 1e-9);
    EXPECT_NEAR(result["energy_mj"]["idle"].get<double>(), 2 * 1100.0 / 262144, 1e-9);
}

TEST(CacheCommand, DramIsFivePercentUnlessGiven) {
    EXPECT_EQ(cache_json({"--policy", "lru", "--size", "200"})["dram"], 10);
    EXPECT_EQ(cache_json({"--policy", "lru", "--size", "3"})["dram"], 1);
    EXPECT_EQ(cache_json({"--policy", "lru", "--size", "200", "--dram", "50%"})["dram"], 100);
}

TEST(CacheCommand, ShareOfTheFootprintEqualsThatManyPages) {
    EXPECT_EQ(cache_json({"--size", "67%,100%"}), cache_json({"--size", "2", "--size", "3"}));
    EXPECT_EQ(cache_json({"--sweep"})["runs"].size(), 30);
}

TEST(CacheCommand, SpreadsheetsFileGivesTheSameResult) {
    const auto saved = "\xEF\xBB\xBFState;Page;Op\r\nFG;10;r\r\nbg;20;W\r\n\r\nfg;10;W\r\n"
                       "fg;\"20\";R\r\nfg;30;R";
    EXPECT_EQ(cache_json({"--size", "2"}, saved), cache_json({"--size", "2"}));
}

TEST(CacheCommand, TraceWithoutRequestsIsRefused) {
    for (const auto* size : {"3", "50%"}) {
        const auto run = run_cache({"--size", size}, "page,op,state\n");
        EXPECT_EQ(run.status, 2);
        EXPECT_NE(run.errors.find("no request"), std::string::npos) << run.errors;
    }
}

TEST(CacheCommand, BadRowIsRefusedByItsLine) {
    for (const std::string row : {"1,X,fg", "1,R,up", "-1,R,fg", "1,R", "1.5,R,fg"}) {
        const auto run = run_cache({"--size", "2"}, "page,op,state\n1,R,fg\n" + row + "\n");
        EXPECT_EQ(run.status, 2) << row;
        EXPECT_THAT(run.errors, HasSubstr("line 3")) << row;
        EXPECT_EQ(run.output, "") << row;
    }
}

TEST(CacheCommand, BadArgumentIsRefusedByItsName) {
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{}, "--size"},
        {{"--size", "0"}, "--size"},
        {{"--size", "-4"}, "--size"},
        {{"--size", "4", "--dram", "5"}, "--dram"},
        {{"--size", "4", "--policy", "clock"}, "--policy"},
        {{"--size", "4", "--profile", "pixel4"}, "memory.pcm"},
    };
    for (const auto& [arguments, named] : cases) {
        const auto run = run_cache(arguments);
        EXPECT_EQ(run.status, 2) << named;
        EXPECT_THAT(run.errors, HasSubstr(named));
    }
}

} // namespace
} // namespace handset::test
