// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/tests/traces/reading.hpp"

namespace handset::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;

TEST(CsvTrace, ReadsOurColumnsAndThePixelSets) {
    EXPECT_THAT(requests_of("time_s,op,sector,sectors\n1,R,0,8\n1.5,D,8,16\n2,F,,\n"),
                ElementsAre("0 R 0+8", "500000 D 8+16", "1000000 F 0+0"));
    EXPECT_THAT(requests_of("proces,device,rw_flag,sector,size,timestamp\n"
                            "a-1,8388608,W,16,8,7.000002\n<...>-2,8388608,R,8,24,7.000001\n"),
                ElementsAre("0 R 8+24", "1 W 16+8"));
    EXPECT_THAT(requests_of("Time (ms);Op;Offset (bytes);Bytes\n0;read;500;24\n0,5;trim;0;512\n"),
                ElementsAre("0 R 0+2", "500 D 0+1"));
}

TEST(CsvTrace, TheKernelsLettersMayAskForAFlushFirst) {
    EXPECT_THAT(requests_of("timestamp,rwbs,sector,size\n1,FWFS,8,8\n2,FWS,0,0\n"),
                ElementsAre("0 F 0+0", "0 W 8+8 fua", "1000000 F 0+0"));
}

TEST(CsvTrace, DoesNotGuessAUnit) {
    const std::string unitless = "time,op,sector,sectors\n0,R,0,8\n3,R,0,8\n";
    EXPECT_THAT(trace_error(unitless), HasSubstr("line 1: the column time has no unit"));
    EXPECT_THAT(requests_of(unitless, {.time_unit = 1ms, .device = {}}),
                ElementsAre("0 R 0+8", "3000 R 0+8"));
    EXPECT_THAT(trace_error("time_s,op,sector,size\n"), HasSubstr("sectors or in bytes"));
    for (const auto* text : {"time_us,op,sector,sectors\n\"1,234\",R,0,8",
                             "time_us;op;sector;sectors\n0,5;R;0;8\n1.234;R;0;8"}) {
        EXPECT_THAT(trace_error(text), HasSubstr("thousands separator"));
    }
}

TEST(Biotracer, TrustsTheBytesAndKeepsTheMeasuredTimes) {
    for (const auto* row :
         {"64\t\t9\t\t4096\t\t5\t\t7.0\t\t7.1\t\t7.2\t\t7.5\n",
          "My phone\n64;9;4096;5;7,0;7,1;7,2;7,5\n", "64,9,4096,5,7,7.1,7.2,7.5"}) {
        EXPECT_THAT(requests_of(row), ElementsAre("0 W 64+8 s300000 r500000"));
    }
    EXPECT_THAT(trace_error("64 8 4096 0 1 1 1 2\n64 8 4096 0 1 1\n"), HasSubstr("line 2"));
}

TEST(Mqsim, ZeroIsAWriteAndNoOtherCodeIsARead) {
    const std::string text = "1000 4 16 8 0\n3000 3 32 8 1\n";
    EXPECT_THAT(requests_of(text), ElementsAre("0 W 16+8", "2 R 32+8"));
    EXPECT_THAT(requests_of(text, {.time_unit = {}, .device = "3"}), ElementsAre("0 R 32+8"));
    EXPECT_THAT(trace_error(text + "4000 3 0 8 2\n"), HasSubstr("line 3: the operation is \"2\""));
}

TEST(FioIolog, ReadsBothVersions) {
    EXPECT_THAT(requests_of("fio version 2 iolog\n/a b add\n/a b open\n/a b write 4096 1024\n"
                            "/a b wait 700 0\n/a b datasync 0 0\n/a b close\n"),
                ElementsAre("0 W 8+2", "700 F 0+0"));
    EXPECT_THAT(requests_of("fio version 3 iolog\n5 f open\n10 f read 0 512\n35 f trim 512 512\n"
                            "fio version 3 iolog\n5 f read 0 512\n"),
                ElementsAre("0 R 0+1", "25 D 1+1", "30 R 0+1"));
    EXPECT_THAT(requests_of("fio version 3 iolog\n5 f syncfs 0 0\n"), ElementsAre("0 F 0+0"));
    EXPECT_THAT(trace_error("fio version 2 iolog\nf zap 0 512\n"), HasSubstr("line 2: the action"));
}

TEST(Blkparse, ReplaysDispatchesAndPassesOverTheSummary) {
    EXPECT_THAT(requests_of("8,0 1 1 0.000001000 7 Q  WS 8 + 8 [a+b]\n"
                            "8,0 1 2 0.000002000 7 M  WS 16 + 8 [a+b]\n"
                            "8,0 1 0 0.000002000 0 m   N cfq7 insert\n"
                            "8,0 1 3 0.000010000 7 D WFS 8 + 16 (  900) [a+b]\n"
                            "8,0 1 4 0.000020000 7 D  FN [a+b]\n"
                            "8,0 1 5 0.000021000 7 D   R 36 (12 01 ..) [udev]\n"
                            "8,0 1 6 0.000030000 0 C WFS 8 + 16 [0]\n"
                            "8,0 1 7 0.000050000 0 C  FN 0 [0]\n"
                            "CPU1 (sda):\n Reads Queued: 0, 0KiB\n"),
                ElementsAre("0 W 8+16 fua s20 r20", "10 F 0+0 s30 r30"));
    EXPECT_THAT(trace_error("8,0 1 1 0.1 7 D R 8 + 8 [a]\n8,0 1 2 0.2 7 D R 16 + 1"),
                HasSubstr("line 2: the event is cut short"));
}

TEST(Blkparse, TheEndOfAJournalCommitIsNotTheEndOfAFlush) {
    EXPECT_THAT(requests_of("8,0 1 1 0.000000 7 D FWS [a]\n8,0 1 2 0.000001 0 C WS 4096 [0]\n"
                            "8,0 1 3 0.000009 0 C WS 0 [0]\n"),
                ElementsAre("0 F 0+0 s9 r9"));
}

TEST(Blkparse, LeavesOutCommandsOnZones) {
    EXPECT_THAT(requests_of("8,0 1 1 0.1 7 D ZRS [a]\n8,0 1 2 0.2 7 D ZA 64 + 8 [a]\n"
                            "8,0 1 3 0.3 7 D ZO [a]\n8,0 1 4 0.4 7 D R 8 + 8 [a]\n"),
                ElementsAre("0 R 8+8"));
    EXPECT_THAT(trace_error("8,0 1 1 0.1 7 D Z [a]\n"), HasSubstr("the operation is"));
}

TEST(BlkTracer, ReadsTheOutputOfEachOption) {
    for (const std::string event :
         {"a-7 [001] d..2 5.000001: 8,0 D R", "a-7 [001] d..2 5.000001: 8,0 issue R",
          "a-7 [001] d..2 5.000001: 8,0 1f,0 D R", "a-7 [001] d..2 5.000001: 8,0 /top-app D R",
          "  8,0    1     5.000001000     7  D   R"}) {
        EXPECT_THAT(requests_of("# tracer: blk\n#\n" + event + " 8 + 8 [a]\n"),
                    ElementsAre("0 R 8+8"))
            << event;
    }
}

TEST(Ftrace, WarnsOfLostEvents) {
    for (const auto* loss : {"CPU:1 [LOST 5 EVENTS]\n", "##### CPU 2 buffer started ####\n",
                             "CPU:1 [5 EVENTS DROPPED]\n"}) {
        std::string warnings;
        traces::TraceOptions options;
        options.warn = [&](const std::string& message) { warnings += message; };
        requests_of(ftrace_event(0, "issue: 8,0 R 0 () 8 + 8") + loss, options);
        EXPECT_THAT(warnings, HasSubstr("lost events")) << loss;
    }
}

TEST(Ftrace, ReadsOldAndNewKernels) {
    EXPECT_THAT(requests_of("# tracer: nop\n" + ftrace_event(0, "insert: 8,0 R 0 () 8 + 8") +
                            ftrace_event(5, "issue: 8,0 RA 4096 () 8 + 8 be,0,4") +
                            ftrace_event(6, "issue: 8,0 FWS 0 () 18446744073709551615 + 0") +
                            ftrace_event(9, "complete: 8,0 RA () 8 + 8 be,0,4") +
                            ftrace_event(16, "complete: 8,0 WS () 0 + 0")),
                ElementsAre("0 R 8+8 s4 r4", "1 F 0+0 s10 r10"));
}

TEST(Ftrace, ARepeatedIssueCountsOnceUnlessItCompletesTwice) {
    const auto twice =
        ftrace_event(0, "issue: 8,0 R 0 () 8 + 8") + ftrace_event(0, "issue: 8,0 R 0 () 8 + 8");
    const auto completion = ftrace_event(7, "complete: 8,0 R () 8 + 8");
    EXPECT_THAT(requests_of(twice + completion), ElementsAre("0 R 8+8 s7 r7"));
    EXPECT_EQ(requests_of(twice + completion + completion).size(), 2U);
    EXPECT_EQ(requests_of(twice).size(), 2U);
    EXPECT_EQ(requests_of(twice + ftrace_event(1, "requeue: 8,0 R () 8 + 8")).size(), 1U);
}

TEST(Ftrace, InsertsThatMergeBecomeTheRequestThatCompleted) {
    EXPECT_THAT(requests_of(ftrace_event(0, "insert: 179,0 R 0 () 32 + 8") +
                            ftrace_event(1, "insert: 179,0 R 0 () 16 + 8") +
                            ftrace_event(2, "insert: 179,0 FWFS 0 () 80 + 8") +
                            ftrace_event(9, "complete: 179,0 RA () 8 + 40")),
                ElementsAre("0 R 8+40 r9", "2 F 0+0", "2 W 80+8 fua"));
}

TEST(Trace, SeveralDevicesNeedAChoice) {
    const auto text =
        ftrace_event(0, "issue: 8,0 R 0 () 8 + 8") + ftrace_event(1, "issue: 8,16 W 0 () 0 + 8");
    EXPECT_THAT(trace_error(text), HasSubstr("line 2: this request is for the device \"8,16\""));
    EXPECT_THAT(requests_of(text, {.time_unit = {}, .device = "8:16"}), ElementsAre("0 W 0+8"));
    EXPECT_EQ(requests_of(text, {.time_unit = {}, .device = "all"}).size(), 2U);
    EXPECT_THAT(trace_error(text, {.time_unit = {}, .device = "9,9"}), HasSubstr("are 8,0 8,16"));
}

TEST(Trace, ClosesTheGapWhereTheClockWasSetEvenInMidRequest) {
    std::vector<std::string> warnings;
    traces::TraceOptions options;
    options.warn = [&](const std::string& message) { warnings.push_back(message); };
    EXPECT_THAT(requests_of("0 8 4096 0 10.0 10.0 10.0 10.2\n"
                            "8 8 4096 0 1400000000.0 1400000000.0 1400000000.0 1400000000.1\n"
                            "16 8 4096 0 10.1 1400000000.1 1400000000.1 1400000000.3\n",
                            options),
                ElementsAre("0 R 0+8 s200000 r200000", "100000 R 16+8 s200000 r400000",
                            "200000 R 8+8 s100000 r100000"));
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("line 2: the clock jumps by 44 years")));
}

TEST(Trace, AnAddressNeverWraps) {
    EXPECT_THAT(trace_error("time_s,op,sector,sectors\n0,R,8,18446744073709551615\n"),
                HasSubstr("past the end"));
    EXPECT_THAT(trace_error("time_s,op,sector,sectors\n0,R,8,0\n"), HasSubstr("length of 0"));
    EXPECT_THAT(requests_of("time_s,op,sector,sectors\n0,R,999992,8\n"),
                ElementsAre("0 R 999992+8"));
}

} // namespace
} // namespace handset::test
