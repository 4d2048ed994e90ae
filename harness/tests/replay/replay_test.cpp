// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>
#include <random>
#include <regex>

#include <fmt/core.h>

#include "harness/replay/distribution.hpp"
#include "harness/replay/packing.hpp"
#include "harness/support/text.hpp"
#include "harness/tests/replay/small_replay.hpp"
#include "harness/traces/trace.hpp"

namespace handset::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class Replay : public SmallReplay {
protected:
    Json replay(const std::string& rows, Arguments options = {}) {
        options.insert(options.begin(), {"replay", write_trace(rows)});
        return handset_json(on_two_dies(options));
    }

    std::string refusal_of(const std::string& rows) {
        return refusal(on_two_dies({"replay", write_trace(rows)}));
    }
};

TEST_F(Replay, TwoDiesReadAtOnceAndOnlyTheirTransfersQueue) {
    EXPECT_EQ(replay("0,R,0,16\n")["read"]["service_us"]["mean"], 115);
}

TEST_F(Replay, OneRequestGivesFiniteFigures) {
    const auto result = replay("0.000125,R,8,8\n");
    EXPECT_EQ(json_line(result["read"]["service_us"]),
              R"({"count":1,"mean":90.0,"p50":90.0,"p99":90.0,"max":90.0})");
    EXPECT_EQ(result["storage"]["write_amplification"], 0);
    EXPECT_TRUE(result["write"]["service_us"]["mean"].is_null());
}

TEST_F(Replay, AWriteOfPartOfAPageReadsItFirstAndProgramsItWhole) {
    const auto result = replay("0,W,3,2\n0.01,R,0,8\n");
    EXPECT_EQ(result["write"]["service_us"]["mean"], 65 + 25 + 25 + 600);
    EXPECT_EQ(result["read"]["count"], 1);
    EXPECT_EQ(result["storage"]["host_bytes_written"], 1024);
    EXPECT_EQ(result["storage"]["nand_bytes_written"], 4096);
}

TEST_F(Replay, SaysWhyAFileHoldsNoTrace) {
    EXPECT_THAT(refusal_of(""), HasSubstr("no requests"));
    EXPECT_THAT(refusal(on_two_dies({"replay", write("a", "")})), HasSubstr("empty"));
    EXPECT_THAT(refusal(on_two_dies({"replay", write("b", "Hi\n")})),
                HasSubstr("not a block trace"));
    EXPECT_THAT(refusal(on_two_dies({"replay", folder_ / "c"})), HasSubstr("No such file"));
}

TEST_F(Replay, NamesTheLineOfABadRequest) {
    EXPECT_THAT(refusal_of("0,R,0,8\n0.001,W,4090,8\n"),
                AllOf(HasSubstr("line 3"), HasSubstr("4090"), HasSubstr("4096 sectors")));
    EXPECT_THAT(refusal_of("0,R,0,8\n0.001,X,8,8\n"), HasSubstr("line 3: op is \"X\""));
}

TEST_F(Replay, ADeviceWithNoSpareIsToldTheLargestCapacityThatWorks) {
    const auto with_capacity = [&](const std::string& capacity) {
        return on_two_dies(
            {"replay", write_trace("0,W,0,8\n"), "--set", "storage.capacity=" + capacity});
    };
    const auto message = refusal(with_capacity("3 MiB"));
    std::smatch largest;
    ASSERT_TRUE(std::regex_search(message, largest, std::regex("storage.capacity.*?([0-9]+) KiB")))
        << message;
    EXPECT_EQ(run_handset(with_capacity(largest.str(1) + " KiB")).status, 0);
    refusal(with_capacity(std::to_string(std::stoi(largest.str(1)) + 4) + " KiB"));
}

TEST_F(Replay, CollectionNeverRunsOutOfBlocksOnATightDevice) {
    std::string rows;
    for (int write = 0; write < 6000; ++write) {
        rows += fmt::format("{}e-3,W,{},8\n", write, write % 60 * 64);
    }
    const auto result = replay(rows, {"--set", "storage.capacity=1920 KiB", "--set",
                                      "storage.nand={dies_per_channel=1, blocks_per_plane=64}"});
    EXPECT_EQ(result["write"]["count"], 6000);
    EXPECT_EQ(result["failed"], 0);
    EXPECT_GT(result["storage"]["gc_bytes_moved"], 0);
}

TEST_F(Replay, TheWaitOfABurstShowsInResponseTime) {
    std::string rows;
    for (int write = 0; write < 10'000; ++write) {
        rows += fmt::format("0,W,{},8\n", write % 512 * 8);
    }
    const auto writes = replay(rows)["write"];
    EXPECT_EQ(writes["count"], 10'000);
    EXPECT_GE(writes["response_us"]["max"], 10'000 * 600 / 2);
    EXPECT_LT(writes["service_us"]["max"], 100'000);
}

TEST_F(Replay, AClosedLoopIgnoresTheTimes) {
    const auto result = replay("0,R,0,8\n0,R,0,8\n9,R,0,8\n", {"--depth", "1"});
    EXPECT_EQ(result["read"]["response_us"]["max"], 90);
    EXPECT_EQ(result["duration_s"], 270e-6);
}

TEST_F(Replay, APreconditionChangesTheDeviceAndCountsInNoFigure) {
    const auto before = write_trace("0,D,0,8\n0,W,64,8\n", "before.csv");
    const auto result = replay("0,R,0,8\n", {"--precondition", before});
    EXPECT_LT(result["read"]["service_us"]["mean"], 65) << "a discarded page is not sensed";
    EXPECT_EQ(result["write"]["count"], 0);
    EXPECT_EQ(result["storage"]["nand_bytes_written"], 0);
}

TEST_F(Replay, ThePerRequestFileIsInTimeOrderAndSurvivesAFailedRun) {
    const std::string path = folder_ / "out.csv";
    replay("2,R,0,8\n1.5,W,8,8\n", {"--per-request", path});
    const auto written = read_file(path);
    EXPECT_THAT(split(written, '\n'),
                ElementsAre(HasSubstr("time_s,op,sector,sectors,service_us,response_us"),
                            "1.500000000,W,8,8,625.000,625.000,,,3",
                            "2.000000000,R,0,8,90.000,90.000,,,2", ""));
    refusal(on_two_dies({"replay", write_trace("0,X,0,8\n"), "--per-request", path}));
    EXPECT_THAT(refusal(on_two_dies({"replay", path, "--per-request", path})),
                HasSubstr("overwrite"));
    EXPECT_EQ(read_file(path), written);
}

TEST_F(Replay, ARowFarOutOfOrderIsStillReplayedInItsPlace) {
    std::string rows;
    for (std::size_t row = 1; row < traces::Trace::sorting_window + 10; ++row) {
        rows += fmt::format("{},R,0,8\n", row);
    }
    const auto in_order = without_host(replay("0,W,0,8\n" + rows));
    EXPECT_EQ(without_host(replay(rows + "0,W,0,8\n")), in_order);

    const auto piped = read_file(folder_ / "trace.csv");
    EXPECT_THAT(refusal(on_two_dies({"replay", "-"}), piped), HasSubstr("--sort"));
    const auto sorted = run_handset(on_two_dies({"replay", "-", "--sort", "--json"}), piped);
    EXPECT_EQ(without_host(parse_json(sorted.output, "output")), in_order);
}

TEST_F(Replay, MeasuredTimesAreShownAndChangeNoPrediction) {
    const auto with_completion = [&](const std::string& time) {
        return handset_json(
            on_two_dies({"replay", write("t", "0 8 4096 4 1 1 1 " + time)}))["read"];
    };
    EXPECT_EQ(with_completion("1.0003")["measured"]["service_us"]["mean"], 300);
    EXPECT_EQ(with_completion("1.0003")["service_us"], with_completion("2")["service_us"]);
}

TEST(PublicTraces, EachIsRecognisedAndLosesNoRequest) {
    struct Sample {
        std::string file, profile, format;
        int reads, writes;
    };
    for (const auto& sample :
         std::vector<Sample>{{"nexus5/log176_Booting.txt", "nexus5", "biotracer", 12327, 6090},
                             {"pixel6a/pubg_exec.csv.gz", "pixel6", "csv", 50737, 17020},
                             {"formats/blkparse.txt", "qlc-laptop", "blkparse", 0, 119},
                             {"formats/ftrace-insert-complete.txt", "nexus5", "ftrace", 667, 492},
                             {"formats/mqsim-tpcc.trace", "qlc-laptop", "mqsim", 4381, 2618}}) {
        const auto path = shared_file("traces/" + sample.file);
        if (!path) {
            GTEST_SKIP() << "HANDSET_SHARED does not hold the public traces";
        }
        const auto run = run_handset({"replay", *path, "--profile", sample.profile, "--json"});
        ASSERT_EQ(run.status, 0) << run.errors;
        const auto result = parse_json(run.output, sample.file);
        EXPECT_EQ(result["format"], sample.format);
        EXPECT_EQ(result["read"]["count"], sample.reads);
        EXPECT_EQ(result["write"]["count"], sample.writes);
        if (sample.format == "biotracer") {
            EXPECT_THAT(split(run.errors, '\n'), ElementsAre(HasSubstr("44 years"), ""));
            EXPECT_LT(result["duration_s"], 3600);
        }
    }
}

TEST(Distribution, PercentilesStayWithinATenthOfAPercent) {
    std::mt19937_64 random(1);
    replay::Distribution distribution;
    std::vector<double> samples;
    for (const std::size_t count : {replay::Distribution::exact_samples, std::size_t{100'000}}) {
        while (samples.size() < count) {
            const auto shift = 30 + random() % 30;
            const flash::Time time(random() >> shift);
            distribution.add(time);
            samples.push_back(static_cast<double>(time.count()) / 1e3);
        }
        const double allowed = count == replay::Distribution::exact_samples ? 0 : 0.001;
        const auto exact = Stats::of(samples);
        const auto bounded = distribution.microseconds();
        EXPECT_NEAR(bounded.p50, exact.p50, allowed * exact.p50);
        EXPECT_NEAR(bounded.p99, exact.p99, allowed * exact.p99);
        EXPECT_EQ(bounded.max, exact.max);
    }
}

TEST(Packing, AWriteWithAHeaderSectorHoldsSeveral) {
    Settings settings;
    settings.set("replay.packed_write_size", 8192.0);
    settings.set("replay.largest_request", 524288.0);
    const auto unpacked = [&](std::uint64_t sectors) {
        flash::Request request{.operation = flash::Operation::write, .sectors = sectors};
        replay::Packing(settings).unpack(request);
        return fmt::format("{} in {}", request.packed_writes, request.sectors);
    };
    EXPECT_EQ(unpacked(64), "1 in 64");
    EXPECT_EQ(unpacked(9), "1 in 9");
    EXPECT_EQ(unpacked(17), "2 in 16");
    EXPECT_EQ(unpacked(65), "4 in 64");
    EXPECT_EQ(unpacked(3073), "3 in 3072");
}

TEST(ProfilesCommand, ListsThemAndShowsEachValuesSource) {
    EXPECT_THAT(run_handset({"profiles"}).output, HasSubstr("qlc-laptop"));
    const auto shown = run_handset({"profiles", "pcm-phone"}).output;
    EXPECT_THAT(shown, AllOf(HasSubstr("[storage.nand]"), HasSubstr("# published: "),
                             Not(HasSubstr("extends"))));
    const auto json = handset_json({"profiles", "pixel4", "--set", "storage.nand.read=80 us"});
    EXPECT_EQ(json["settings"]["storage.nand.read"]["value"], 80'000);
    EXPECT_EQ(json["settings"]["storage.nand.read"]["basis"], "given");
}

} // namespace
} // namespace handset::test
