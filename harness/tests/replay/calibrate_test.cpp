// SPDX-License-Identifier: GPL-2.0-or-later
#include <fmt/core.h>

#include "harness/calibrate/benchmark.hpp"
#include "harness/support/paths.hpp"
#include "harness/tests/replay/fio_samples.hpp"
#include "harness/tests/replay/small_replay.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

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
