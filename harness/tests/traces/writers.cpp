// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/tests/traces/writers.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <protozero/pbf_writer.hpp>

namespace handset::test {
namespace {

using traces::Record;

/// A request's numbers, for fmt to name.
std::string written(const char* pattern, const Record& record) {
    const bool read = record.operation == flash::Operation::read;
    const auto start = record.arrival.count() / 1000;
    const auto end = record.completed.count() / 1000;
    const auto seconds = [](long time) {
        return fmt::format("{}.{:06}", time / 1'000'000, time % 1'000'000);
    };
    return fmt::format(
        fmt::runtime(pattern), fmt::arg("us", start), fmt::arg("end_us", end),
        fmt::arg("s", seconds(start)), fmt::arg("end_s", seconds(end)),
        fmt::arg("ms", fmt::format("{}.{:03}", start / 1000, start % 1000)),
        fmt::arg("service_us", end - start), fmt::arg("op", read ? "R" : "W"),
        fmt::arg("service_ms", static_cast<double>(end - start) / 1e3),
        fmt::arg("word", read ? "Read" : "Write"), fmt::arg("reads", int{read}),
        fmt::arg("opcode", read ? 0x28 : 0x2a), fmt::arg("mmc_flags", read ? 0x200 : 0x100),
        fmt::arg("sector", number(record.sector)), fmt::arg("offset", number(record.sector) * 512),
        fmt::arg("lba", number(record.sector) / 8), fmt::arg("sectors", record.sectors),
        fmt::arg("bytes", record.sectors * 512),
        fmt::arg("filetime", 128'166'372'000'000'000 + start * 10));
}

auto as_text(const char* pattern) {
    return [pattern](const Record& record) { return written(pattern, record); };
}

std::string as_perfetto(const Record& record) {
    const auto fields = proto(1, 2048) + proto(2, number(record.sector)) +
                        proto(3, record.sectors) + proto(5, written("{op}", record));
    return perfetto_packet(perfetto_event(record.completed.count(), 125, fields)) +
           perfetto_packet(perfetto_event(record.arrival.count(), 45, fields));
}

std::string as_blktrace(const Record& record) {
    const auto direction =
        record.operation == flash::Operation::read ? BlktraceRecord::read : BlktraceRecord::write;
    const auto at = [&](flash::Time time, std::uint64_t action) {
        return BlktraceRecord{static_cast<std::uint64_t>(time.count()), direction | action,
                              number(record.sector), record.sectors * 512}
            .bytes_of();
    };
    return at(record.arrival, BlktraceRecord::issue) +
           at(record.completed, BlktraceRecord::complete);
}

} // namespace

std::vector<TraceWriter> trace_writers() {
    return {
        {"csv", "time_s,op,sector,sectors\n", as_text("{s},{op},{sector},{sectors}\n")},
        {"columns", "When;Kind;Note;Where;Size\n",
         as_text("{us};{opcode:x};a b;{offset};{sectors}\n"), false,
         "time_us=when,op=2,offset_bytes=Where,sectors=Size,read=28,write=2a"},
        {"disksim", "", as_text("{ms} 0 {sector} {sectors} {reads}\n")},
        {"mqsim", "", as_text("{us}000 0 {sector} {sectors} {reads}\n")},
        {"msr", "", as_text("{filetime},box,0,{word},{offset},{bytes},{service_us}0\n"), true},
        {"spc", "", as_text("0,{sector},{bytes},{op},{s},extra\n")},
        {"alibaba", "", as_text("7,{op},{offset},{bytes},{us}\n")},
        {"fiu", "", as_text("{us}000 31 Web Content {sector} {sectors} {op} 6 0 9f\n")},
        {"biosnoop", "TIME(s) COMM PID DISK T SECTOR BYTES QUE(ms) LAT(ms)\n",
         as_text("{end_s} Web Content 31 sda {op} {sector} {bytes} 0.01 {service_ms}\n"), true},
        {"blktrace", "", as_blktrace, true},
        {"perfetto", "", as_perfetto, true},
        {"perfetto-text", "",
         as_text("packet {{\n ftrace_events {{\n  event {{\n   timestamp: {us}000\n"
                 "   block_rq_issue {{\n    dev: 2048\n    sector: {sector}\n"
                 "    nr_sector: {sectors}\n    rwbs: \"{op}\"\n   }}\n  }}\n }}\n}}\n")},
        {"systrace", R"({"traceEvents": [], "systemTraceEvents": "# tracer: nop\n)",
         as_text(
             R"(a-1 [000] .... {s}: block_rq_issue: 8,0 {op} 0 () {sector} + {sectors} [a]\n)"
             R"(a-1 [000] .... {end_s}: block_rq_complete: 8,0 {op} () {sector} + {sectors} [0]\n)"),
         true},
        {"ftrace", "# tracer: nop\n",
         as_text(
             "a-1 [000] {s}: ufshcd_command: send_req: 0:0:0:0: tag: 3, DB: 0x0, size: {bytes}, "
             "IS: 0, LBA: {lba}, opcode: {opcode:#x} (X), group_id: 0x0, hwq_id: 1\n"
             "a-1 [000] {end_s}: ufshcd_command: complete_rsp: 0:0:0:0: tag: 3, DB: 0x0, "
             "size: {bytes}, IS: 0, LBA: {lba}, opcode: {opcode:#x} (X), hwq_id: 1\n"),
         true, "", " (UFS)"},
        {"ftrace", "# tracer: nop\n",
         as_text("a-1 [000] {s}: mmc_request_start: mmc0: start struct mmc_request[00ab]: "
                 "cmd_opcode=0 cmd_arg=0x0 blocks={sectors} block_size=512 blk_addr={sector} "
                 "data_flags={mmc_flags:#x} tag=5\n"
                 "a-1 [000] {end_s}: mmc_request_done: mmc0: end struct mmc_request[00ab]: "
                 "cmd_opcode=0 cmd_err=0 cmd_resp=0x0 0x0 0x0 0x0 data_err=0 tag=5\n"),
         true, "", " (MMC)"},
    };
}

std::string proto(unsigned field, std::uint64_t number) {
    std::string bytes;
    protozero::pbf_writer(bytes).add_uint64(field, number);
    return bytes;
}

std::string proto(unsigned field, const std::string& bytes) {
    std::string message;
    protozero::pbf_writer(message).add_bytes(field, bytes);
    return message;
}

std::string perfetto_event(std::uint64_t nanoseconds, unsigned kind, const std::string& fields) {
    return proto(2, proto(1, nanoseconds) + proto(kind, fields));
}

std::string perfetto_packet(const std::string& bundle) {
    return proto(1, proto(1, bundle));
}

std::string BlktraceRecord::bytes_of(int version, bool big_endian) const {
    const auto field = [big_endian](std::uint64_t value, std::size_t size) {
        std::string digits;
        for (; digits.size() < size; value >>= 8U) {
            digits += static_cast<char>(value & 0xffU);
        }
        return big_endian ? std::string(digits.rbegin(), digits.rend()) : digits;
    };
    return field(0x65617400 + version, 4) + field(1, 4) + field(nanoseconds, 8) + field(sector, 8) +
           field(bytes, 4) +
           (version == 7 ? field(action, 4) + field(31, 4) : field(31, 4) + field(action, 8)) +
           field(8U << 20U, 4) + field(0, 4) + field(error, 2) + field(payload.size(), 2) +
           std::string(version == 7 ? 0 : 12, '\0') + payload;
}

} // namespace handset::test
