// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/files.hpp"
#include "harness/support/temporary.hpp"
#include "harness/tests/traces/packers.hpp"
#include "harness/tests/traces/reading.hpp"
#include "harness/tests/traces/writers.hpp"
#include "harness/traces/detect.hpp"
#include "harness/traces/events/event_parser.hpp"

namespace handset::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Completions, APartLeavesTheRestWaitingAtEveryLayer) {
    const auto halves = ftrace_event(3, "complete: 8,0 R () 0 + 8") +
                        ftrace_event(4, "requeue: 8,0 R () 8 + 8") +
                        ftrace_event(9, "complete: 8,0 R () 8 + 8");
    EXPECT_THAT(requests_of(ftrace_event(0, "insert: 8,0 R 0 () 0 + 16") + halves),
                ElementsAre("0 R 0+16 r9"));
    EXPECT_THAT(requests_of(ftrace_event(0, "issue: 8,0 R 0 () 0 + 16") +
                            ftrace_event(3, "complete: 8,0 R () 0 + 8") +
                            ftrace_event(4, "requeue: 8,0 R () 8 + 8") +
                            ftrace_event(5, "issue: 8,0 R 0 () 8 + 8") +
                            ftrace_event(9, "complete: 8,0 R () 8 + 8")),
                ElementsAre("0 R 0+16 s9 r9"));
}

TEST(Layers, LoopDevicesAndDmGiveWayToTheDiskBelow) {
    const auto text = ftrace_event(0, "issue: 7,8 R 0 () 0 + 8") +
                      ftrace_line(1, "block_bio_queue: 254,3 R 64 + 8 [a]") +
                      ftrace_line(2, "block_bio_queue: 8,0 R 864 + 8 [a]");
    const auto found = read_trace(text);
    EXPECT_THAT(found.requests, ElementsAre("0 R 864+8"));
    EXPECT_THAT(found.warnings, HasSubstr("loop, dm and zram devices are left out"));
    EXPECT_EQ(found.reading.text(), "ftrace (queued bios), times in s, device \"8,0\"");
    EXPECT_THAT(requests_of(text, {.device = "7:8"}), ElementsAre("0 R 0+8"));
}

std::string ufs_read(int microseconds, int lba, const std::string& step = "scsi_send") {
    return ftrace_line(microseconds, fmt::format("ufshcd_command: 1d84000.ufshc:      {}: tag: 1  "
                                                 "cmd: 0x28 lba: {} size: 4096 DB: 0x2 IS: 0x0",
                                                 step, lba));
}

TEST(Ufs, TheTraceShowsWhatItsAddressesCountOrTheUserIsTold) {
    EXPECT_THAT(requests_of(ufs_read(0, 9) + ufs_read(7, 9, "scsi_cmpl")),
                ElementsAre("0 R 72+8 s7 r7"));
    EXPECT_THAT(requests_of(ufs_read(0, 64) + ufs_read(1, 72)),
                ElementsAre("0 R 64+8", "1 R 72+8"));
    EXPECT_THAT(requests_of(ftrace_line(0, "block_bio_queue: 8,0 R 64 + 8 [a]") + ufs_read(1, 64)),
                ElementsAre("0 R 64+8"));
    EXPECT_THAT(read_trace(ufs_read(0, 64)).warnings, HasSubstr("--lba-size 512"));
    EXPECT_THAT(requests_of(ufs_read(0, 64), {.lba_bytes = 512}), ElementsAre("0 R 64+8"));
    EXPECT_THAT(trace_error(ftrace_event(0, "issue: 8,0 R 0 () 0 + 8"), {.lba_bytes = 512}),
                HasSubstr("not from ufshcd_command"));
}

TEST(Ufs, IssuesComeFirstUnlessOnlyTheDriverHasCompletions) {
    const auto text =
        ftrace_event(0, "issue: 8,0 R 0 () 72 + 8") + ufs_read(2, 9) + ufs_read(7, 9, "scsi_cmpl");
    EXPECT_THAT(requests_of(text), ElementsAre("0 R 72+8 s5 r5"));
    EXPECT_THAT(requests_of(text + ftrace_event(8, "complete: 8,0 R () 72 + 8")),
                ElementsAre("0 R 72+8 s8 r8"));
}

TEST(Mmc, ReadsErasesAndFlushesAndLeavesOutOtherCommands) {
    const auto start = [](int time, const std::string& fields) {
        return ftrace_line(time, "mmc_request_start: mmc0: start struct mmc_request[1]: " + fields);
    };
    const auto done = [](int time, const std::string& fields) {
        return ftrace_line(time, "mmc_request_done: mmc0: end struct mmc_request[1]: " + fields);
    };
    EXPECT_THAT(
        requests_of(
            start(0, "cmd_opcode=25 cmd_arg=0x40 sbc_arg=0x80000008 blocks=8 data_flags=0x100") +
            done(1, "cmd_opcode=25 data_err=-84") +
            start(2, "cmd_opcode=53 blocks=1 data_flags=0x200") +
            start(3, "cmd_opcode=35 cmd_arg=0x100") + start(4, "cmd_opcode=36 cmd_arg=0x1ff") +
            start(5, "cmd_opcode=38 cmd_arg=0x3") + done(9, "cmd_opcode=38") +
            start(10, "cmd_opcode=6 cmd_arg=0x3200101") + done(12, "cmd_opcode=6") +
            start(13, "cmd_opcode=6 cmd_arg=0x3b30001")),
        ElementsAre("0 W 64+8 fua", "5 D 256+256 s4 r4", "10 F 0+0 s2 r2"));
    EXPECT_THAT(requests_of(ftrace_line(0, "mmc_blk_rw_start: cmd=18,addr=0x00000040,size=0x20") +
                            ftrace_line(6, "mmc_blk_rw_end: cmd=18,addr=0x00000040,size=0x20")),
                ElementsAre("0 R 64+32 s6 r6"));
}

std::string perfetto_issue(std::uint64_t nanoseconds, std::uint64_t sector) {
    return perfetto_packet(perfetto_event(
        nanoseconds, 45, proto(1, 2064) + proto(2, sector) + proto(3, 8) + proto(5, "WFS")));
}

TEST(Perfetto, ReadsCompressedPacketsAndRefusesADamagedOne) {
    const auto bytes =
        proto(1, proto(50, deflated(perfetto_issue(3000, 0) + perfetto_issue(1000, 8)))) +
        proto(1, proto(133, compressed(perfetto_issue(2000, 16), "zstd"))) +
        perfetto_packet(proto(3, 1));
    const auto found = read_trace(bytes);
    EXPECT_THAT(found.requests, ElementsAre("0 W 8+8 fua", "1 W 16+8 fua", "2 W 0+8 fua"));
    EXPECT_THAT(found.reading.devices, ElementsAre("8,16"));
    EXPECT_THAT(found.warnings, HasSubstr("lost events"));
    EXPECT_THAT(trace_error(bytes.substr(0, bytes.size() - 1)), HasSubstr("packet 3: it is cut"));
    EXPECT_THAT(trace_error(bytes + "\n\xff\xff\xff\x7f"), HasSubstr("limit of 64 MiB"));
    EXPECT_THAT(trace_error(perfetto_packet(proto(1, 0))), HasSubstr("record the events"));
}

TEST(Perfetto, ReadsUfsAndBothFormsOfAnEventThatItWasNotBuiltWith) {
    const auto ufs = proto(4, 9) + proto(5, 0x2a) + proto(7, 2) + proto(8, 8192);
    EXPECT_THAT(requests_of(perfetto_packet(perfetto_event(0, 406, ufs + proto(10, 0)) +
                                            perfetto_event(4000, 406, ufs + proto(10, 1)))),
                ElementsAre("0 W 72+16 s4 r4"));
    std::string generic = proto(1, "mmc_request_start");
    std::string descriptor = generic;
    std::string dense;
    unsigned field = 0;
    for (const auto& [name, value] : std::vector<std::pair<std::string, std::uint64_t>>{
             {"cmd_opcode", 18}, {"blk_addr", 64}, {"blocks", 8}, {"data_flags", 0x200}}) {
        generic += proto(2, proto(1, name) + proto(5, value));
        descriptor += proto(2, proto(1, name) + proto(3, ++field));
        dense += proto(field, value);
    }
    EXPECT_THAT(requests_of(perfetto_packet(perfetto_event(0, 327, generic)) +
                            perfetto_packet(perfetto_event(1000, 65536, dense) +
                                            proto(11, proto(1, 65536) + proto(2, descriptor)))),
                ElementsAre("0 R 64+8", "1 R 64+8"));
}

TEST(Perfetto, AnEventFarOutOfOrderNeedsTheWholeTraceSorted) {
    std::string bytes;
    for (std::size_t index = 1; index <= traces::EventParser::sorting_window + 2; ++index) {
        bytes += perfetto_issue(index * 1000, 8);
    }
    bytes += perfetto_issue(0, 16);
    EXPECT_THROW(read_trace(bytes), traces::OutOfOrder);
    EXPECT_EQ(requests_of(bytes, {.sort_whole = true}).front(), "0 W 16+8 fua");
}

TEST(Blktrace, ReadsBothVersionsInEitherByteOrder) {
    using Raw = BlktraceRecord;
    constexpr std::uint64_t message = 1U << 26U | 7U, zeroes = std::uint64_t{1} << 38U;
    for (const int version : {7, 8}) {
        for (const bool big_endian : {false, true}) {
            std::string bytes;
            for (const auto& record :
                 {Raw{0, message, 0, 0, 0, "fio"}, Raw{1000, Raw::write | Raw::issue, 8, 4096},
                  Raw{2000, Raw::read | Raw::flush | Raw::issue},
                  Raw{3000, Raw::write | Raw::complete, 8, 4096, 0xfffb},
                  Raw{9000, Raw::read | Raw::flush | Raw::complete},
                  Raw{9500, Raw::write | zeroes | (version == 8 ? Raw::issue : 0), 8, 4096}}) {
                bytes += record.bytes_of(version, big_endian);
            }
            EXPECT_THAT(requests_of(bytes), ElementsAre("0 W 8+8", "1 F 0+0 s7 r7"));
            EXPECT_THAT(trace_error(bytes.substr(0, bytes.size() - 1)), HasSubstr("cut short"));
            EXPECT_THAT(trace_error(bytes + "junk"), HasSubstr("not a record of blktrace"));
        }
    }
}

TEST(Blktrace, AnyNameForItsFilesGivesEveryCpu) {
    using Raw = BlktraceRecord;
    const TemporaryDirectory folder;
    write_file(folder / "sda.blktrace.0", "");
    write_file(folder / "sda.blktrace.1", Raw{5000, Raw::read | Raw::complete, 8, 512}.bytes_of());
    write_file(folder / "sda.blktrace.10", Raw{1000, Raw::read | Raw::issue, 8, 512}.bytes_of());
    for (const auto* name : {"sda", "sda.blktrace.0", "sda.blktrace.10", "."}) {
        input::LineReader lines(traces::locate_trace(folder / name));
        EXPECT_THAT(read_trace(lines).requests, ElementsAre("0 R 8+1 s4 r4")) << name;
    }
    write_file(folder / "sdb.blktrace.0", Raw{}.bytes_of());
    EXPECT_THAT(input_error_of([&] { traces::locate_trace(folder / "."); }), HasSubstr("several"));
}

TEST(Systrace, ReadsAZippedPageAndAtraceThroughATerminal) {
    std::string text = "# tracer: nop\n";
    for (int index = 0; index < 3000; ++index) {
        text += ftrace_event(index, fmt::format("issue: 8,0 R 0 () {} + 8", index * 7919 % 99991));
    }
    const auto page = std::string("<!DOCTYPE html>\n<script>'\0'</script>\n<script>\n", 46) + text;
    EXPECT_EQ(requests_of(archived({{"trace.html", page}, {"__MACOSX/._trace.html", "x"}}, "zip")),
              requests_of(text));
    std::string mangled;
    for (const char byte : "capturing trace... done\nTRACE:\n" + deflated(text)) {
        mangled += byte == '\n' ? "\r\n" : std::string(1, byte);
    }
    EXPECT_EQ(requests_of(mangled), requests_of(text));
    EXPECT_THAT(trace_error("\x17\x08\x44tracing6"), HasSubstr("trace-cmd report"));
}

} // namespace
} // namespace handset::test
