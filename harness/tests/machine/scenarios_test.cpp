// SPDX-License-Identifier: GPL-2.0-or-later
// The built-in scenarios of resident apps, as small as still takes them through all their steps.
#include "harness/tests/commands/fixture.hpp"

namespace handset::test {
namespace {

/// Each resident checks its own state after every switch, and a wrong one fails the run.
Json run_small(const std::string& line, const Words& parameters) {
    auto arguments = words("run " + line);
    for (const auto& parameter : parameters) {
        arguments.insert(arguments.end(), {"--param", parameter});
    }
    auto result = handset_json(arguments);
    EXPECT_EQ(result.at("records").at("state").size(), 2);
    EXPECT_GT(result.at("memory").at("guest").at("pswpin"), 100);
    return result;
}

TEST(SmallScenario, SwitchBringsAppsBackFromZram) {
    const auto result = run_small("switch --profile pixel4 --app game --app synthetic",
                                  {"state_mib=8", "media_mib=1", "available=2 MiB",
                                   "warm_up_rounds=1", "sequences=['third']"});
    EXPECT_EQ(result.at("latency_ms").at("count"), 2);
    EXPECT_GT(result.at("breakdown_ms").at("decompression"), 0);
}

TEST(SmallScenario, RelaunchBringsAppsBackFromFlash) {
    const auto result = run_small(
        "relaunch --profile nexus4 --app game --app synthetic",
        {"state_mib=4", "media_mib=1", "available=8 MiB", "swap_size=16 MiB", "stay=100 ms"});
    EXPECT_EQ(result.at("latency_ms").at("count"), 2);
    EXPECT_EQ(result.at("breakdown_ms").at("decompression"), 0);
    EXPECT_GT(result.at("storage").at("host_bytes_written"), 1 << 20);
}

TEST(SmallScenario, DayLaunchesBetweenSwitches) {
    const auto result =
        run_small("day --profile pixel4 --app sqlite",
                  {"residents=['game', 'synthetic']", "on_flash=1", "available=8 MiB"});
    EXPECT_EQ(result.at("latency_ms").at("count"), 3);
    EXPECT_GT(result.at("breakdown_ms").at("decompression"), 0);
    EXPECT_GT(result.at("breakdown_ms").at("flash_service"), 0);
}

} // namespace
} // namespace handset::test
