// SPDX-License-Identifier: GPL-2.0-or-later
#include <fmt/core.h>

#include "devices/tests/profiles/input_error.hpp"
#include "harness/calibrate/benchmark.hpp"
#include "harness/support/paths.hpp"
#include "harness/tests/replay/small_replay.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

std::string fio_entry(const std::string& name, int group, const std::string& options,
                      const std::string& direction, double bytes_per_second) {
    return fmt::format(R"({{"jobname": "{}", "groupid": {}, "job options": {{{}}}, "{}": )"
                       R"({{"bw_bytes": {}}}}})",
                       name, group, options, direction, bytes_per_second);
}

std::string fio_report(const std::string& entries) {
    return "note: both iodepth >= 1 and synchronous I/O engine are selected\n"
           R"({"global options": {"ioengine": "psync", "iodepth": "4"}, "jobs": [)" +
           entries + "]}";
}

TEST(FioJson, ClonesAddUpAndJobsOfOneGroupRunSideBySide) {
    const auto clone = fio_entry("a", 0, R"("rw": "randread", "numjobs": "2")", "read", 100);
    const auto writer = fio_entry("b", 0, R"("rw": "write", "bs": "1M")", "write", 7);
    const auto later = fio_entry("c", 1, R"("ioengine": "libaio")", "read", 5);
    const auto benchmarks = calibrate::parse_fio_json(
        fio_report(fmt::format("{0}, {0}, {1}, {2}", clone, writer, later)), "f.json");
    ASSERT_EQ(benchmarks.size(), 2U);
    ASSERT_EQ(benchmarks[0].streams.size(), 2U);
    EXPECT_EQ(benchmarks[0].streams[0].bytes_per_second, 200);
    EXPECT_EQ(benchmarks[0].streams[0].jobs, 2U);
    EXPECT_EQ(benchmarks[0].streams[0].depth, 1U);
    EXPECT_EQ(benchmarks[0].streams[1].block_bytes, 1U << 20U);
    EXPECT_EQ(benchmarks[1].streams[0].depth, 4U);
}

calibrate::Stream fio_stream(const std::string& options) {
    const auto text = R"({"global options": {"buffered": "1"}, "jobs": [)" +
                      fio_entry("a", 0, R"("direct": "1", )" + options, "write", 1) + "]}";
    return calibrate::parse_fio_json(text, "f.json").at(0).streams.at(0);
}

TEST(FioJson, ReadsOptionsAsFioDoes) {
    EXPECT_EQ(fio_stream(R"("rw": "write", "iodepth": "8")").depth, 1U);
    EXPECT_EQ(fio_stream(R"("rw": "write", "sync": "dsync")").flush_every, 1U);
    EXPECT_EQ(fio_stream(R"("rw": "write", "sync": "none")").flush_every, 0U);
    EXPECT_EQ(fio_stream(R"("rw": "write", "bs": "4Ki")").block_bytes, 4096U);
    EXPECT_EQ(fio_stream(R"("rw": "write", "bs": "4KiB", "kb_base": "1000")").block_bytes, 4096U);
    EXPECT_THAT(input_error_of([] { fio_stream(R"("rw": "read")"); }), HasSubstr("do not match"));
}

TEST(FioJson, OnlyAWaitSeparatesJobs) {
    const auto streams_beside_first = [](int group, const std::string& options) {
        const auto entries = fio_entry("a", 0, R"("bs": "8k")", "read", 1) + ',' +
                             fio_entry("a", group, options, "read", 1);
        return calibrate::parse_fio_json(fio_report(entries), "f.json").at(0).streams.size() - 1;
    };
    EXPECT_EQ(streams_beside_first(0, R"("bs": "4k")"), 1U);
    EXPECT_EQ(streams_beside_first(0, R"("stonewall": "0")"), 1U);
    EXPECT_EQ(streams_beside_first(1, R"("new_group": "")"), 1U);
    EXPECT_EQ(streams_beside_first(1, R"("new_group": "", "stonewall": "")"), 0U);
    EXPECT_EQ(streams_beside_first(0, R"("wait_for": "a")"), 0U);
}

TEST(FioJson, WarnsThatFioUsesThePageCacheByDefault) {
    const auto warnings_for = [](const std::string& options) {
        std::string warnings;
        calibrate::parse_fio_json(fio_report(fio_entry("a", 0, options, "read", 1)), "f.json",
                                  [&](const std::string& message) { warnings += message; });
        return warnings;
    };
    EXPECT_THAT(warnings_for(""), HasSubstr("without direct=1"));
    EXPECT_EQ(warnings_for(R"("buffered": "0")"), "");
}

TEST(FioJson, RefusesAJobThatItCannotModel) {
    for (const auto* options : {R"("rw": "trim")", R"("direct": "0")", R"("bs": "4k,8k")",
                                R"("bs": "100")", R"("rw": "write")", R"("rate_iops": "100")"}) {
        const auto text = fio_report(fio_entry("a", 0, options, "read", 1));
        EXPECT_THAT(input_error_of([&] { calibrate::parse_fio_json(text, "f.json"); }),
                    HasSubstr("f.json: job \"a\": "));
    }
}

class Calibrate : public SmallReplay {
protected:
    double fitted_microseconds(const std::string& key) {
        return load_profile(output_).settings.number(key) / 1e3;
    }

    std::string output_ = folder_ / "fitted.toml";
};

TEST_F(Calibrate, PredictsWhatCanBeWorkedOutOnPaper) {
    const calibrate::Benchmark one_at_a_time{"", "", {{.random = true}}};
    EXPECT_NEAR(predict(one_at_a_time, load_profile(profile_), 1).at(0), 4096 / 90e-6, 1e4);
}

TEST_F(Calibrate, FindsAReadTimeFromFioAndLeavesTheWriteCostsAlone) {
    const auto report =
        fio_report(fio_entry("small", 0, R"("bs": "4k")", "read", 4096 / 145e-6) + ',' +
                   fio_entry("large", 1, R"("bs": "8k")", "read", 8192 / 170e-6));
    const auto result =
        handset_json(on_two_dies({"calibrate", write("fio.json", report), "-o", output_}));
    EXPECT_NEAR(fitted_microseconds("storage.nand.read"), 120, 6);
    EXPECT_EQ(result["held_out"]["figures"].size(), 1U);
    const auto origins = load_profile(output_).origins;
    EXPECT_EQ(origins.at("storage.nand.read").source, "fio.json");
    EXPECT_EQ(origins.at("storage.nand.program").basis, Basis::given);
}

TEST_F(Calibrate, RecoversTheCostsBehindATraceAndJudgesOnTheRest) {
    std::string rows;
    for (int row = 0; row < 600; ++row) {
        rows += fmt::format("{},{},{},{}\n", row, "RRW"[row % 3], row % 50 * 64, 8 << row % 4);
    }
    const std::string measured = folder_ / "measured.csv";
    handset_json(on_two_dies({"replay", write_trace(rows), "--per-request", measured, "--set",
                              "storage.nand={read='100 us', program='900 us'}"}));
    const auto result = handset_json(on_two_dies({"calibrate", measured, "-o", output_}));
    EXPECT_NEAR(fitted_microseconds("storage.nand.read"), 100, 5);
    EXPECT_NEAR(fitted_microseconds("storage.nand.program"), 900, 45);
    EXPECT_GT(result["before"]["mean_error"], 0.2);
    EXPECT_LT(result["held_out"]["mean_error"], 0.03);
}

TEST_F(Calibrate, WhatIsHeldOutDoesNotMoveTheFit) {
    const auto fit_holding_out = [&](const std::string& service) {
        const std::string header = "time_s,op,sector,sectors,service_us\n0,R,0,8,";
        handset_json(on_two_dies({"calibrate", write("seen.csv", header + "150"), "--hold-out",
                                  write("unseen.csv", header + service), "-o", output_}));
        return read_file(output_);
    };
    EXPECT_EQ(fit_holding_out("150"), fit_holding_out("9000"));
}

TEST_F(Calibrate, RefusesWhatItCannotFitAndKeepsAnEarlierResult) {
    write("fitted.toml", "earlier");
    const auto trace = write_trace("0,R,0,8\n");
    EXPECT_THAT(refusal(on_two_dies({"calibrate", trace, "-o", output_})),
                HasSubstr("no issue and completion times"));
    EXPECT_THAT(refusal(on_two_dies({"calibrate", write("x.json", "{}"), "-o", output_})),
                HasSubstr("not fio's"));
    EXPECT_THAT(refusal(on_two_dies({"calibrate", trace, "-o", trace})), HasSubstr("overwrite"));
    EXPECT_THAT(refusal(on_two_dies({"calibrate", trace, "-o", output_, "--fit", "storage.age"})),
                HasSubstr("not a number"));
    EXPECT_EQ(read_file(output_), "earlier");
}

TEST(BuiltInProfiles, StillMeetTheirPublishedFiguresOnTheBareModel) {
    for (const auto& file :
         std::filesystem::directory_iterator(resource("devices/profiles/figures"))) {
        const auto profile = load_profile(file.path().stem());
        for (const auto& benchmark : calibrate::parse_figures(read_toml_file(file.path()))) {
            if (benchmark.streams.size() == 1) {
                EXPECT_NEAR(predict(benchmark, profile, 1).at(0) /
                                benchmark.streams[0].bytes_per_second,
                            1, benchmark.tolerance)
                    << profile.name << ": " << benchmark.name;
            }
        }
    }
}

TEST(BuiltInProfiles, Nexus5StaysCloseToItsTraces) {
    const auto folder = shared_file("traces/nexus5");
    if (!folder) {
        GTEST_SKIP() << "HANDSET_SHARED does not hold the public traces";
    }
    double errors = 0;
    int figures = 0;
    for (const auto& file : std::filesystem::directory_iterator(*folder)) {
        const auto result = handset_json({"replay", file.path(), "--profile", "nexus5"});
        for (const auto* operation : {"read", "write"}) {
            for (const auto* figure : {"p50", "mean", "p99"}) {
                const double modelled = result[operation]["service_us"][figure];
                const double measured = result[operation]["measured"]["service_us"][figure];
                errors += std::abs(modelled / measured - 1);
                ++figures;
            }
        }
    }
    EXPECT_LT(errors / figures, 0.12);
}

} // namespace
} // namespace handset::test
