// SPDX-License-Identifier: GPL-2.0-or-later
#include <random>

#include "harness/tests/traces/reading.hpp"
#include "harness/tests/traces/writers.hpp"

namespace handset::test {
namespace {

using namespace std::chrono_literals;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

TEST(EveryFormat, IsRecognisedAndGivesBackTheRequestsThatWereWritten) {
    for (const auto& writer : trace_writers()) {
        std::mt19937_64 random(1);
        auto bytes = writer.header;
        std::vector<std::string> expected;
        for (flash::Time time{}; expected.size() < 400; time += 1ms + random() % 999 * 1us) {
            traces::Record record{.operation = static_cast<flash::Operation>(random() % 2),
                                  .sector = flash::Sector{random() % 100'000 * 8},
                                  .sectors = std::uint64_t{8} << random() % 6,
                                  .arrival = time};
            record.set_service(10us + random() % 900 * 1us);
            bytes += writer.request(record);
            record.completed = writer.measured ? record.completed : flash::never;
            expected.push_back(describe(record));
        }
        const auto found = read_trace(bytes, {.columns = writer.columns});
        EXPECT_EQ(found.reading.format, writer.format);
        EXPECT_EQ(found.requests, expected) << writer.format;
        EXPECT_EQ(found.warnings, "");
        if (writer.columns.empty()) {
            EXPECT_EQ(requests_of(bytes, {.format = writer.format}), expected) << writer.format;
        }
    }
}

TEST(FiveNumbers, EvidenceDecidesBetweenThreeFormats) {
    const auto format_of = [](const std::string& text) { return read_trace(text).reading.format; };
    EXPECT_EQ(format_of("1.000000 0 0 8 1\n3000.000000 0 8 8 0\n"), "disksim");
    EXPECT_EQ(format_of("1 0 0 8 101\n3 0 8 8 2\n"), "disksim");
    EXPECT_EQ(format_of("time_ms,disk,lba,size,type\n1,0,0,8,1\n3,0,8,8,0\n"), "disksim");
    EXPECT_EQ(format_of("1000.0 0 0 8 1\n3000.0 0 8 8 0\n"), "mqsim");
    EXPECT_EQ(format_of("1538323200 0 64 1 1\n1538329200 0 72 1 0\n"), "mqsim");
    EXPECT_EQ(format_of("0,2048,8,0,1063\n0,4096,8,1,1063\n"), "tencent");
    EXPECT_EQ(format_of("Timestamp,Offset,Size,IOType,VolumeID\n0,0,8,1,1\n"), "tencent");
}

TEST(FiveNumbers, WithNoEvidenceTheUserMustSay) {
    const std::string text = "100 0 0 8 1\n110 0 16 8 0\n";
    EXPECT_THAT(trace_error(text), AllOf(HasSubstr("--format disksim"), HasSubstr("--time-unit")));
    EXPECT_THAT(requests_of(text, {.format = "disksim"}), ElementsAre("0 R 0+8", "10000 W 16+8"));
    EXPECT_THAT(requests_of(text, {.time_unit = 1us}), ElementsAre("0 R 0+8", "10 W 16+8"));
    EXPECT_THAT(trace_error("time,disk,offset,length_bytes,type\n0,0,0,512,1\n"),
                HasSubstr("--columns"));
    EXPECT_THAT(trace_error(text, {.format = "disk"}), HasSubstr("is not one of"));
}

TEST(FiveNumbers, ASpreadsheetsErrorIsNoComment) {
    EXPECT_THAT(trace_error("#REF!,0,0,8,1\n# a note\n2000,0,8,8,1\n"),
                HasSubstr("line 1: the time"));
}

TEST(DiskSim, AValidationTraceCountsEachPauseFromACompletion) {
    EXPECT_THAT(requests_of("W Hit 4096 4 663.0 1000.0\nR Doub 64 8 607.0 0.0\n"),
                ElementsAre("0 W 4096+4 s663 r663", "1663 R 64+8 s607 r607"));
}

TEST(Volumes, EachHasAddressesOfItsOwn) {
    const std::string text = "0,8,4096,r,0\n1,8,4096,r,1\n2,8,4096,r,2\n1,8,0,r,2\n";
    EXPECT_THAT(trace_error(text), HasSubstr("line 2: this request is for the device \"1\""));
    const auto all = read_trace(text, {.device = "all"});
    EXPECT_THAT(all.requests, ElementsAre("0 R 8+8", "1000000 R 500008+8", "2000000 R 250008+8"));
    EXPECT_EQ(all.warnings, "warning: t: requests of 0 bytes are left out\n");
    EXPECT_THAT(read_trace(text + "0,300000,512,w,3\n", {.device = "all"}).warnings,
                HasSubstr("3 files or volumes may overlap"));
}

TEST(Columns, GoByPlaceAndNameEachFault) {
    const std::string text = "x,5,,1,16,4096,0.25\ny,6,a,0,32,512,\n";
    const std::string roles = "-,time_ms,-,op,sector,bytes,service_ms";
    EXPECT_THAT(requests_of(text, {.columns = roles + ",write=1,read=0"}),
                ElementsAre("0 W 16+8 s250 r250", "1000 R 32+1"));
    for (const auto& [columns, message] : std::vector<std::pair<std::string, std::string>>{
             {roles, "line 1: the operation is \"1\""},
             {"time_s,op,sector", "must be sectors or bytes"},
             {"time,op,sector,bytes", "\"time\" is not one of"},
             {"time_s,op,sector,bytes,sectors", "sectors says again"},
             {"time_s=0,op,sector,bytes", "numbered from 1"},
             {"time_s=x,op,sector,bytes=Size", "lacks the column \"Size\""}}) {
        EXPECT_THAT(trace_error(text, {.columns = columns}), HasSubstr(message));
    }
}

TEST(Biosnoop, ARequestArrivesItsLatencyBeforeItsLine) {
    EXPECT_THAT(
        requests_of("1 warning generated.\nTIMESTAMP COMM PID DISK T SECTOR BYTES P LAT(ms)\n"
                    "23:59:59.999 a b 7 sda WFS 8 1048576S 1.000\n"
                    "00:00:00.001 ? 0 sda FF 0 0 ? 0.500\n^C\n"),
        ElementsAre("0 W 8+2048 fua s1000 r1000", "2500 F 0+0 s500 r500"));
}

TEST(Fold, TakesAddressesModuloTheCapacityAndKeepsEachRequestWhole) {
    const std::string text =
        "time_s,op,sector,sectors\n0,R,3000008,8\n0,W,1999996,8\n0,D,0,2000000\n";
    EXPECT_THAT(trace_error(text), HasSubstr("--fold"));
    const auto folded = read_trace(text, {.fold = true});
    EXPECT_THAT(folded.requests, ElementsAre("0 R 8+8", "0 W 999992+8", "0 D 0+1000000"));
    EXPECT_EQ(folded.reading.text(), "csv, times in s; requests folded: 3");
    EXPECT_THAT(trace_error(text + "0,R,0,2000000\n", {.fold = true}), HasSubstr("line 5"));
}

} // namespace
} // namespace handset::test
