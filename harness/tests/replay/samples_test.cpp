// SPDX-License-Identifier: GPL-2.0-or-later
// Files as people bring them, each made up after a real one. They are the fuzzers' seeds too.
#include "devices/profiles/profile.hpp"
#include "harness/support/paths.hpp"
#include "harness/tests/replay/small_replay.hpp"

namespace handset::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Samples : public SmallReplay {
protected:
    static std::string trace(const std::string& name) {
        return resource("harness/tests/traces/trace-seeds") / name;
    }

    Json succeed(Arguments arguments) {
        arguments.emplace_back("--json");
        const auto run = run_handset(arguments);
        EXPECT_EQ(run.status, 0) << run.errors;
        errors_ = run.errors;
        return parse_json(run.output, "the output");
    }

    Json replay(const std::string& name, const std::string& profile = "pixel4") {
        return succeed({"replay", trace(name), "--profile", profile});
    }

    Arguments calibration(const std::string& name) {
        return {"calibrate", resource("harness/tests/replay/measurement-seeds") / name,
                "--profile", "pixel4",
                "--trials",  "1",
                "--folds",   "0",
                "--fit",     "storage.nand.read",
                "-o",        folder_ / "out.toml"};
    }

    Json figures(const std::string& name) {
        return succeed(calibration(name))["before"]["figures"];
    }

    /// "COUNT BYTES MEASURED_SERVICE_US"
    static std::string summary(Json operation) {
        return json_line(operation["count"]) + ' ' + json_line(operation["bytes"]) + ' ' +
               json_line(operation["measured"]["service_us"]["mean"]);
    }

    std::string errors_;
};

TEST_F(Samples, EachTraceGivesItsRequestsAndTheirMeasuredTimes) {
    const std::string none = "0 0 null";
    for (const auto& [name, reads, writes] : std::vector<std::array<std::string, 3>>{
             {"tencent.csv", none, "2 12288 null"},
             {"atrace-bio.txt", "1 12288 180.0", none},
             {"partial-completion.txt", "1 131072 2000.0", none},
             {"systrace.html.gz", "1 4096 300.0", none},
             {"systrace-long-line.html.gz", "1 4096 300.0", none},
             {"systrace-old.html", "1 4096 300.0", none},
             {"atrace-z.ctrace", "1 4096 300.0", none},
             {"latency-format.txt", "1 4096 300.0", none},
             {"block-io-start.txt", "1 4096 300.0", none},
             {"perfetto-systrace.txt", "1 4096 200.0", none},
             {"no-command.blkparse", none, "1 4096 300.0"},
             {"msr.csv", "1 4096 300.0", "1 8192 800.0"},
             {"spc.spc", "1 4096 null", "1 8192 null"},
             {"alibaba.csv", "1 4096 null", "1 8192 null"},
             {"biosnoop.txt", "1 4096 300.0", "1 8192 800.0"},
             {"fiu.txt", "1 4096 null", "1 4096 null"}}) {
        const auto result = replay(name);
        EXPECT_EQ(summary(result["read"]), reads) << name;
        EXPECT_EQ(summary(result["write"]), writes) << name;
        if (name.ends_with(".csv") || name == "spc.spc" || name == "fiu.txt") {
            EXPECT_NEAR(result["duration_s"], 1, 0.02) << name;
        }
    }
    const auto long_window = replay("long31.zst");
    EXPECT_EQ(int{long_window["read"]["count"]} + int{long_window["write"]["count"]}, 1000);
}

TEST_F(Samples, DiskSimCountsMillisecondsAndTheOutputSaysSo) {
    const auto result = replay("disksim-ms.trace", profile_);
    EXPECT_EQ(result["duration_s"], 0.02009);
    EXPECT_EQ(result["read"]["response_us"]["mean"], 90);
    EXPECT_EQ(json_line(result["trace"]),
              R"({"events":null,"time_unit":"ms","devices":["0"],"folded":0})");
    EXPECT_EQ(errors_, "");
    const auto misread =
        run_handset(on_two_dies({"replay", trace("disksim-ms.trace"), "--format", "mqsim"}));
    EXPECT_THAT(misread.output, HasSubstr("Read as mqsim, times in ns, device \"0\""));
    EXPECT_THAT(misread.errors, HasSubstr("arrive far faster than the device serves them"));
}

TEST_F(Samples, WhatIsLeftOutOrUncertainIsSaid) {
    EXPECT_EQ(replay("bio-complete.txt")["write"]["measured"]["response_us"]["mean"], 3000);
    EXPECT_THAT(errors_, HasSubstr("not merged"));
    EXPECT_EQ(summary(replay("failed-request.txt")["read"]), "1 4096 null");
    EXPECT_THAT(errors_, HasSubstr("requests that failed"));
    for (const auto* name : {"zeroes-6.12.txt", "zeroes-7.3.txt"}) {
        const auto result = replay(name);
        EXPECT_EQ(result["read"]["count"], 1);
        EXPECT_EQ(result["storage"]["host_bytes_written"], 0);
        EXPECT_THAT(errors_, HasSubstr("writes of zeroes"));
    }
    replay("two-jobs.iolog");
    EXPECT_THAT(errors_, HasSubstr("side by side"));
    replay("wait-v2.iolog");
    EXPECT_THAT(errors_, AllOf(HasSubstr("manual"), HasSubstr("in ms")));
}

TEST_F(Samples, TwoFilesDoNotShareTheirData) {
    const auto result =
        succeed({"replay", trace("two-files.iolog"), "--device", "all", "--profile", "pixel4"});
    const auto buffered =
        succeed({"replay", write_trace("0,W,0,8\n0.00001,R,0,8\n"), "--profile", "pixel4"});
    EXPECT_GT(double{result["read"]["service_us"]["mean"]},
              double{buffered["read"]["service_us"]["mean"]} + 40);
}

TEST_F(Samples, ARefusalSaysWhatToDo) {
    const auto refused = [](const std::string& name) {
        return refusal({"replay", trace(name), "--profile", "qlc-laptop"});
    };
    EXPECT_THAT(refused("second-stream-damaged.bzip2"), HasSubstr("damaged"));
    EXPECT_THAT(refused("five-columns.csv"),
                AllOf(HasSubstr("line 1"), HasSubstr("version,time,op"), HasSubstr("--columns")));
    const auto mapped =
        succeed({"replay", trace("five-columns.csv"), "--profile", "pixel4", "--columns",
                 "time_us=time,op=op,bytes=size,sector=lbn,read=28,write=2a"});
    EXPECT_EQ(summary(mapped["write"]), "1 4096 null");
    EXPECT_THAT(refused("large-disk.csv"), HasSubstr("--fold"));
    const auto folded =
        succeed({"replay", trace("large-disk.csv"), "--profile", "qlc-laptop", "--fold"});
    EXPECT_EQ(folded["trace"]["folded"], 1);
}

TEST_F(Samples, FiosTotalsCorrectItsOptions) {
    EXPECT_EQ(figures("fio-group-of-four-numjobs.json"), figures("fio-group-of-four.json"));
    figures("fio-group-of-four.json");
    EXPECT_THAT(errors_, HasSubstr("4 jobs, not 1"));
    EXPECT_THAT(refusal(calibration("fio-group-two-sizes.json")),
                AllOf(HasSubstr("bs=4k"), HasSubstr("108134")));
    EXPECT_EQ(figures("fio-not-random.json")[0]["unit"], "MB/s");
    for (const auto* name : {"fio-two-globals.json", "fio-text-after.json",
                             "fio-status-interval.json", "fio-plain.txt"}) {
        const auto figure = figures(name)[0];
        EXPECT_EQ(figure["unit"], "IOPS") << name;
        EXPECT_EQ(figure["measured"], 6800) << name;
    }
    EXPECT_EQ(figures("iozone.txt").size(), 7U);
}

TEST_F(Samples, NoFitLeavesTheLinkBelowAMeasuredRate) {
    auto arguments = calibration("fio-two-globals.json");
    arguments.insert(arguments.end(), {"--set", "storage.link.rate=100 MB/s"});
    succeed(arguments);
    EXPECT_THAT(errors_, HasSubstr("storage.link.rate is 100 MB/s, and a measurement needs 629"));
    arguments.insert(arguments.end(), {"--fit", "storage.link.rate"});
    succeed(arguments);
    EXPECT_GE(load_profile(folder_ / "out.toml").settings.number("storage.link.rate"), 629e6);
}

using LongSamples = Samples;

TEST_F(LongSamples, SlowWritesDoNotDragTheLargeReadsDown) {
    const auto result = succeed({"calibrate", calibration("slow-writes.toml")[1], "--profile",
                                 "pixel3a", "--folds", "0", "-o", folder_ / "out.toml"});
    int large_reads = 0;
    for (const auto& figure : result["fitted"]["figures"]) {
        const std::string name = figure["name"];
        if (name.ends_with("read 512k") || name.ends_with("read 1024k")) {
            EXPECT_NEAR(figure["error"], 0, 0.1) << name;
            ++large_reads;
        }
    }
    EXPECT_EQ(large_reads, 4);
}

} // namespace
} // namespace handset::test
