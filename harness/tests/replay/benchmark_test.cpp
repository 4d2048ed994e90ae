// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "devices/tests/profiles/input_error.hpp"
#include "harness/calibrate/fio_report.hpp"
#include "harness/calibrate/iozone.hpp"
#include "harness/tests/replay/fio_samples.hpp"

namespace handset::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::vector<calibrate::Benchmark> read_fio_text(const std::string& text,
                                                std::string* warnings = nullptr) {
    input::LineReader lines("f.json", text);
    return calibrate::read_fio(lines, [warnings](const std::string& message) {
        if (warnings != nullptr) {
            *warnings += message;
        }
    });
}

/// "PATTERN BLOCK JOBSxDEPTH BYTES_PER_SECOND" for each stream.
std::vector<std::string> streams_of(const std::vector<calibrate::Benchmark>& benchmarks) {
    std::vector<std::string> streams;
    for (const auto& benchmark : benchmarks) {
        for (const auto& stream : benchmark.streams) {
            streams.push_back(fmt::format("{} {} {}x{} {:.0f}", stream.pattern(),
                                          stream.block_bytes, stream.jobs, stream.depth,
                                          stream.bytes_per_second));
        }
    }
    return streams;
}

TEST(FioJson, ClonesAddUpAndJobsOfOneGroupRunSideBySide) {
    const auto clone = fio_entry("a", 0, R"("rw": "randread", "numjobs": "2")", "read", 100);
    const auto writer = fio_entry("b", 0, R"("rw": "write", "bs": "1M")", "write", 7);
    const auto later = fio_entry("c", 1, R"("ioengine": "libaio")", "read", 5);
    const auto benchmarks =
        read_fio_text(fio_report(fmt::format("{0}, {0}, {1}, {2}", clone, writer, later)));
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
    return read_fio_text(text).at(0).streams.at(0);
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
        return read_fio_text(fio_report(entries)).at(0).streams.size() - 1;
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
        read_fio_text(fio_report(fio_entry("a", 0, options, "read", 1)), &warnings);
        return warnings;
    };
    EXPECT_THAT(warnings_for(""), HasSubstr("without direct=1"));
    EXPECT_EQ(warnings_for(R"("buffered": "0")"), "");
}

TEST(FioJson, RefusesAJobThatItCannotModel) {
    for (const auto* options :
         {R"("rw": "trim")", R"("direct": "0")", R"("bs": "4k,8k")", R"("bs": "100")",
          R"("rw": "write")", R"("rate_iops": "100")", R"("ioengine": "null")",
          R"("ioengine": "mmap")", R"("rw": "randread", "percentage_random": "50")"}) {
        const auto text = fio_report(fio_entry("a", 0, options, "read", 1));
        EXPECT_THAT(input_error_of([&] { read_fio_text(text); }), HasSubstr("f.json: job \"a\": "));
    }
}

TEST(FioJson, TotalsDecideAmongGlobalSectionsOrTheJobIsRefused) {
    const auto streams = [](const std::string& global, const std::string& more = {}) {
        return streams_of(read_fio_text(
            R"({"global options": {)" + global + R"(}, "jobs": [{"jobname": "a}", )" + more +
            R"("read": {"bw_bytes": 8192000, "io_bytes": 8192000, "total_ios": 1000, "runtime": 1000}}]})"));
    };
    EXPECT_THAT(streams(R"("rw": "randread", "rw": "write", "bs": "8k", "bs": "1m")"),
                ElementsAre("randread 8192 1x1 8192000"));
    EXPECT_THAT(streams(R"("bs": "1m")"), ElementsAre("read 8192 1x1 8192000"));
    EXPECT_THAT(streams(R"("ioengine": "libaio", "iodepth": "1", "iodepth": "24")",
                        R"("iodepth_level": {"1": 0.1, "16": 99.9}, )"),
                ElementsAre("read 8192 1x24 8192000"));
    EXPECT_THAT(
        streams(R"("numjobs": "4")", R"("job_runtime": 3400, "job options": {"bs": "8k"}, )"),
        ElementsAre("read 8192 4x1 8192000"));
    EXPECT_THAT(input_error_of([&] { streams(""); }), HasSubstr("lists none of its options"));
    EXPECT_THAT(input_error_of([&] { streams(R"("rw": "randread", "rw": "read")"); }),
                HasSubstr("several [global] sections set rw"));
}

TEST(FioJson, OtherJobsInALaterReportAreAddedAndOneCutShortIsLeftOut) {
    const auto first = fio_report(fio_entry("a", 0, "", "read", 1)) + '\n';
    const auto second = fio_report(fio_entry("b", 0, "", "read", 2)) + '\n';
    std::string warnings;
    EXPECT_THAT(streams_of(read_fio_text(first + second + "{\n\"jobs\": [", &warnings)),
                ElementsAre("read 4096 1x1 1", "read 4096 1x1 2"));
    EXPECT_THAT(warnings, HasSubstr("line 5 is cut short"));
    EXPECT_THAT(input_error_of([] { read_fio_text("{\n\"jobs\": ["); }), HasSubstr("not JSON"));
}

TEST(FioText, ReadsNewAndOldVersionsAndRefusesAGroupOfDifferentJobs) {
    const std::string job = "a: (g=0): rw=randwrite, bs=(R) 4096B-4096B, (W) 64.0KiB-64.0KiB, (T) "
                            "4096B-4096B, ioengine=libaio, iodepth=8\n...\n";
    const std::string results =
        "a: (groupid=0, jobs=2): err= 0: pid=7: Mon\n"
        "  write: IOPS=1600, BW=100MiB/s (105MB/s)(200MiB/2000msec); 0 zone\n"
        "     issued rwts: total=0,3200,0,800 short=0,0,0,0\n";
    const auto benchmarks = read_fio_text(job + results);
    EXPECT_THAT(streams_of(benchmarks), ElementsAre("randwrite 65536 2x8 104857600"));
    EXPECT_EQ(benchmarks.at(0).streams.at(0).flush_every, 4U);
    EXPECT_THAT(streams_of(read_fio_text(
                    "b: (g=0): rw=read, bs=1M-1M/4K-4K/4K-4K, ioengine=sync, iodepth=1\n"
                    "b: (groupid=0, jobs=1): err= 0: pid=7\n"
                    "  read : io=1024.0MB, bw=20480KB/s, iops=20 , runt= 51200msec\n")),
                ElementsAre("read 1048576 1x1 20971520"));
    EXPECT_THAT(
        input_error_of([&] { read_fio_text(job + "b: (g=0): rw=read, bs=4K-4K\n" + results); }),
        HasSubstr("line 4: \"a\" stands for jobs that differ"));
    EXPECT_THAT(input_error_of([&] { read_fio_text(results); }), HasSubstr("the whole of fio's"));
}

std::vector<std::string> iozone_streams(const std::string& text) {
    input::LineReader lines("z", text);
    return streams_of(calibrate::read_iozone(lines, [](const std::string&) {}));
}

TEST(Iozone, FindsEachFigureUnderItsNameOrByTheCommand) {
    const std::string header =
        "     kB  reclen    write  rewrite    read    reread    read     write\n";
    const std::string row =
        " 102400       4       10       11                        30       40\n";
    const auto expected =
        ElementsAre("write 4096 1x1 10240", "randread 4096 1x1 30720", "randwrite 4096 1x1 40960");
    EXPECT_THAT(iozone_streams(header + row + "     64       4       99       99\n"), expected);
    const std::string squeezed =
        "kB reclen write rewrite read reread read write\n102400 4 10 11 30 40\n";
    EXPECT_THAT(iozone_streams("Command line used: iozone -I -i 0 -i2\n" + squeezed), expected);
    EXPECT_THAT(input_error_of([&] { iozone_streams(squeezed); }),
                HasSubstr("z: line 2: some tests"));
    EXPECT_THAT(
        input_error_of([&] { iozone_streams("Command line used: iozone -a\n" + header + row); }),
        HasSubstr("page cache"));
    EXPECT_THAT(iozone_streams("OPS Mode. Output is in operations per second.\nRecord Size 16 kB\n"
                               "Children see throughput for  4 readers \t\t=  100.00 ops/sec\n"),
                ElementsAre("read 16384 4x1 1638400"));
}

} // namespace
} // namespace handset::test
