// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/summary.hpp"

#include <gtest/gtest.h>

#include "harness/result/breakdown.hpp"
#include "harness/support/json.hpp"

namespace handset {
namespace {

using namespace std::chrono_literals;

/// The device has read and written `units` times 4 KiB, and has programmed `programmed` bytes. Each
/// of two cores has run a thousand instructions for each unit.
Event mark_at(const std::string& label, int milliseconds, unsigned units, int programmed = 0) {
    const Json storage{
        {"health", {{"life_used", 0.5}}},   {"read", {{"count", units}}},
        {"host_bytes_read", units * 4096},  {"host_bytes_written", units * 4096},
        {"nand_bytes_written", programmed}, {"energy_mj", {{"total", units * 0.25}}}};
    return {event::Mark{{label, milliseconds * 1ms},
                        std::vector(2, event::CoreUse{1000U * units}),
                        read_as<Readings>(storage)}};
}

Event sample_of(const std::string& app, const std::string& series) {
    return {event::Sample{.app = app, .series = series}};
}

TEST(Summary, CountsOnlyWhatLiesBetweenTheMarks) {
    const auto result = as_json(summarize_run(
        {mark_at("begin a", 1, 0), mark_at("end a", 90, 10), mark_at("measure begin", 100, 10, 500),
         mark_at("begin a", 100, 10), mark_at("end a", 130, 14), sample_of("a", "latency"),
         mark_at("begin a", 130, 14), mark_at("end a", 135, 14), sample_of("a", "warm"),
         mark_at("begin b", 140, 14), mark_at("end b", 150, 20), sample_of("b", "latency"),
         mark_at("measure end", 160, 20, 500 + 81920)},
        {}));
    EXPECT_EQ(result["latency_ms"]["count"], 2);
    EXPECT_EQ(result["latency_ms"]["mean"], 20.0);
    EXPECT_EQ(result["apps"]["a"]["latency_ms"]["mean"], 30.0);
    EXPECT_EQ(result["apps"]["a"]["warm_ms"]["mean"], 5.0);
    EXPECT_EQ(result["apps"]["b"]["requests"], 6);
    EXPECT_EQ(result["apps"]["b"]["bytes_read"], 24576);
    EXPECT_EQ(result["storage"]["host_bytes_read"], 40960);
    EXPECT_EQ(result["storage"]["write_amplification"], 2.0);
    EXPECT_EQ(result["storage"]["health"]["life_used"], 0.5);
    EXPECT_EQ(result["energy_mj"]["total"], 2.5);
    EXPECT_EQ(result["instructions"], 20'000);
}

TEST(Summary, OfNothingHasEveryField) {
    const auto result = as_json(summarize_run({}, {}));
    EXPECT_EQ(result["latency_ms"]["count"], 0);
    EXPECT_TRUE(result["apps"].is_object());
    EXPECT_EQ(result["storage"]["erases"], 0);
}

TEST(Breakdown, SplitsWaitsAsTheDeviceDoesAndWorkAsTheCoreDoes) {
    using Kind = GuestEvent::Kind;
    const auto parts = break_down(
        {{4ms, Kind::task_switch, GuestEvent::Leaves::blocked, false, 0, 1, 0},
         {16ms, Kind::wake_up, {}, true, 0, 0, 1},
         {17ms, Kind::task_switch, {}, false, 0, 0, 1}},
        {{"", 0ms}, {event::CoreUse{}}}, {{"", 21ms}, {{0, 8ns, 2ns}}},
        read_as<Readings>(Json::parse(R"({"busy_ns": 8000000, "read": {"count": 2, "service_ns": 4,
                                          "queueing_ns": 3, "collection_ns": 1}})")));
    EXPECT_EQ(json_line(as_json(parts)),
              R"({"cpu":6.0,"core_wait":1.0,"flash_service":4.0,)"
              R"("flash_queueing":3.0,"collection":1.0,"decompression":0.0,)"
              R"("memory_stalls":2.0,"timers":4.0})");
}

} // namespace
} // namespace handset
