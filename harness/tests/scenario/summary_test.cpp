// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/summary.hpp"

#include <gtest/gtest.h>

#include "harness/result/breakdown.hpp"

namespace handset {
namespace {

using namespace std::chrono_literals;

Message event_of(const std::string& text) {
    return {parse_json(text, "the test")};
}

/// The device has read and written `units` times 4 KiB, and has programmed `programmed` bytes.
Message mark_at(const std::string& label, int milliseconds, int units, int programmed = 0) {
    auto mark = event_of(R"({"event": "mark", "storage": {"health": {"life_used": 0.5}}})");
    mark.fields["label"] = label;
    mark.fields["time_ns"] = milliseconds * 1'000'000;
    auto& storage = mark.fields["storage"];
    storage["read"]["count"] = units;
    storage["host_bytes_read"] = storage["host_bytes_written"] = units * 4096;
    storage["nand_bytes_written"] = programmed;
    storage["energy_mj"]["total"] = units * 0.25;
    return mark;
}

Message sample_of(const std::string& app, const std::string& series) {
    auto sample = event_of(R"({"event": "sample", "kind": "launch", "answer": "", "guest": {},
                               "mechanisms": {}, "monotonic_ns": 0})");
    sample.fields["app"] = app;
    sample.fields["series"] = series;
    return sample;
}

TEST(Summary, CountsOnlyWhatLiesBetweenTheMarks) {
    const auto result = summarize_run(
        {mark_at("begin a", 1, 0), mark_at("end a", 90, 10), mark_at("measure begin", 100, 10, 500),
         mark_at("begin a", 100, 10), mark_at("end a", 130, 14), sample_of("a", "latency"),
         mark_at("begin a", 130, 14), mark_at("end a", 135, 14), sample_of("a", "warm"),
         mark_at("begin b", 140, 14), mark_at("end b", 150, 20), sample_of("b", "latency"),
         mark_at("measure end", 160, 20, 500 + 81920)},
        {});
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
}

TEST(Summary, OfNothingHasEveryField) {
    const auto result = summarize_run({}, {});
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
        event_of(R"({"time_ns": 0, "cores": [{"busy_ns": 0, "stall_ns": 0}]})").fields,
        event_of(R"({"time_ns": 21000000, "cores": [{"busy_ns": 8, "stall_ns": 2}]})").fields,
        event_of(R"({"busy_ns": 8000000, "read": {"count": 2, "service_ns": 4, "queueing_ns": 3,
                                                  "collection_ns": 1}})")
            .fields);
    EXPECT_EQ(json_line(parts), R"({"cpu":6.0,"core_wait":1.0,"flash_service":4.0,)"
                                R"("flash_queueing":3.0,"collection":1.0,"decompression":0.0,)"
                                R"("memory_stalls":2.0,"timers":4.0})");
}

} // namespace
} // namespace handset
