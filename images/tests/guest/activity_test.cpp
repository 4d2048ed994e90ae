// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

/// `holder` keeps 48 MiB, and answers with how many requests it has had and its standing.
constexpr const char* test_apps = R"toml(
profile."memory.dram.size" = "512 MiB"
app.echo = { resident = true, command = "echo ok; while read -r line; do echo \"$line\"; done" }
app.holder = { resident = true, command = ["perl", "-e", '''
    $| = 1; $held = "a"; $held x= 48 << 20; print "ok\n";
    while (<STDIN>) { open F, "/proc/self/oom_score_adj"; print "ok ", ++$count, " ", scalar <F> }'''] }
)toml";

class Activities : public testing::Test {
protected:
    std::vector<std::string> command_for(const std::string& steps) {
        write_file(folder_ / "test.toml", test_apps + steps);
        return {"run", folder_ / "test.toml", "--profile", "pixel4"};
    }

private:
    TemporaryDirectory folder_;
};

double part_of(const Json& sample, const char* part) {
    return sample.at("breakdown_ms").at(part).get<double>() / sample.at("latency_ms").get<double>();
}

TEST(Launch, AColdStartReadsFlashAndAWarmOneDoesNot) {
    const auto result = handset_json(
        {"run", "launch", "--profile", "pixel3a", "--app", "sqlite", "--app", "sleep 0.2"});
    const auto& cold = result["samples"][0];
    const auto& warm = result["samples"][1];
    EXPECT_GT(cold["bytes_read"], 1 << 20);
    EXPECT_EQ(warm["bytes_read"], 0);
    EXPECT_GT(cold["latency_ms"], warm["latency_ms"]);
    EXPECT_GT(part_of(cold, "flash_service"), 0.1);
    EXPECT_GT(part_of(warm, "cpu"), 0.9);
    EXPECT_NEAR(result["samples"][3]["breakdown_ms"]["timers"].get<double>(), 200, 1);
    for (const auto& sample : result["samples"]) {
        double sum = 0;
        for (const auto& part : sample["breakdown_ms"]) {
            sum += part.get<double>();
        }
        EXPECT_NEAR(sum, sample["latency_ms"].get<double>(), 1e-6);
    }
}

TEST(LongLaunch, EveryAppDoesItsTask) {
    const auto apps = handset_json({"run", "launch", "--profile", "pixel4"})["apps"];
    EXPECT_GE(apps.size(), 8);
    double most_read = 0;
    for (const auto& app : apps) {
        EXPECT_GT(app["latency_ms"]["mean"], app["warm_ms"]["mean"]);
        most_read = std::max(most_read, app["bytes_read"].get<double>());
    }
    EXPECT_GT(most_read, 100e6);
}

TEST_F(Activities, AnAppComesBackFromZramWithItsState) {
    const auto result = handset_json(command_for(R"(
        prepare = [{ do = "zram", size = "128 MiB" }, { do = "launch", app = "holder" }]
        measure = [
          { do = "home" },
          { do = "use", app = "holder", request = "", record = "behind" },
          { do = "page_out", app = "holder", pages = "anon" },
          { do = "switch", app = "holder" }])"));
    EXPECT_EQ(result["records"]["behind"][0]["text"], "1 900");
    const auto& sample = result["samples"][0];
    EXPECT_EQ(sample["answer"], "2 0");
    EXPECT_GT(sample["guest"]["pswpin"], 0);
    EXPECT_GT(part_of(sample, "decompression"), 0.02);
}

TEST_F(Activities, BothKindsOfFlashSwapTakePages) {
    const auto result = handset_json(command_for(R"(
        measure = [
          { do = "swap", size = "16 MiB", file = "/data/swap", priority = 2 },
          { do = "swap", size = "64 MiB", priority = 1 },
          { do = "launch", app = "holder" },
          { do = "page_out", app = "holder" },
          { do = "run", command = "awk '$4 > 8000 && NR > 1 { print $2 }' /proc/swaps", record = "used" },
          { do = "switch", app = "holder" }])"));
    EXPECT_EQ(result["records"]["used"][0]["text"], "file\npartition\n");
    EXPECT_GT(result["storage"]["host_bytes_written"], 40 << 20);
}

TEST_F(Activities, TheKillerTakesTheLeastRecentlyUsedBackgroundApp) {
    const auto result = handset_json(command_for(R"(
        measure = [
          { do = "launch", each = ["holder", "echo"], measured = false },
          { do = "start", app = "sqlite" },
          { do = "wait", app = "sqlite" },
          { do = "pin_memory", leave = "100 MiB" },
          { do = "low_memory_killer", below = "120 MiB" },
          { do = "sleep", time = "1 s" },
          { do = "low_memory_killer", enabled = false },
          { do = "switch", app = "echo", request = "ok" },
          { do = "switch", app = "holder" }])"));
    EXPECT_EQ(result["memory"]["kills"], 1);
    EXPECT_EQ(result["samples"][0]["kind"], "switch");
    EXPECT_EQ(result["samples"][1]["kind"], "restart");
}

TEST_F(Activities, AFailureIsReportedAndNeverHangs) {
    const std::vector<std::tuple<std::string, int, std::string>> failures = {
        {R"(app.a = { command = "echo why >&2; exit 3" })", 1, "status 3:\nwhy"},
        {R"(app.a = { command = "echo 41", expect = "42" })", 1, "did not print '42'"},
        {R"(app.a = { command = "sleep 1d", timeout = "2 s" })", 1, "did not exit within 2000 ms"},
        {R"(app.a = { command = "echo bad sum; read x", resident = true })", 1, "'bad sum'"},
        {R"(app.a = { command = "true", resident = true })", 1, "exited with status 0"},
        {"app.a = { command = 'true' }\nsetup = [{ do = 'write', path = '/sys/no', value = 1 }]", 2,
         "/sys/no"},
    };
    for (const auto& [text, status, message] : failures) {
        const auto run =
            run_handset(command_for(text + "\nmeasure = [{do = 'launch', app = 'a'}]"));
        EXPECT_EQ(run.status, status) << text;
        EXPECT_THAT(run.errors, HasSubstr(message));
    }
}

} // namespace
} // namespace handset::test
