// SPDX-License-Identifier: GPL-2.0-or-later
// CSV with named columns: ours (time_s,op,sector,sectors), and the Pixel 6a set's
// (proces,device,rw_flag,sector,size,timestamp).
#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include "harness/input/csv_reader.hpp"
#include "harness/traces/detect.hpp"
#include "harness/traces/events/block_event.hpp"

namespace handset::traces {
namespace {

using namespace std::chrono_literals;

std::vector<input::CsvColumn> trace_columns() {
    return {
        {{"time_s", "time_ms", "time_us", "time_ns", "timestamp", "time"}},
        {{"op", "operation", "rw_flag", "rwbs"}},
        {{"sector", "lba", "offset_bytes"}},
        {{"sectors", "bytes", "size_bytes", "size"}},
        {{"device"}, false},
        {{"service_us"}, false},
    };
}

class CsvTraceParser : public Parser {
public:
    explicit CsvTraceParser(ParseContext& context)
        : context_(context), row_(context.lines, trace_columns()),
          kernel_flags_(row_.name(op) == "rw_flag" || row_.name(op) == "rwbs"),
          offset_in_bytes_(row_.name(address) == "offset_bytes"),
          length_in_bytes_(row_.name(length).ends_with("bytes")), unit_(time_unit()) {
        if (row_.name(length) == "size" && !kernel_flags_) {
            context.lines.fail("the column size may be in sectors or in bytes; name it "
                               "sectors or bytes");
        }
        context.reading.time_unit = unit_;
    }

    std::optional<Record> next() override {
        if (after_flush_) {
            return std::exchange(after_flush_, std::nullopt);
        }
        while (row_.next()) {
            const auto named = row_.has(device);
            const auto wanted = named ? context_.wanted_device(row_.text(device)) : std::nullopt;
            if (named && !wanted) {
                continue;
            }
            Record record{.arrival = row_.time(time, unit_), .line = context_.lines.line_number()};
            if (wanted) {
                context_.assign(record, *wanted);
            }
            const auto flags = read_flags();
            if (!flags.operation) {
                context_.warn(other_commands_left_out);
                continue;
            }
            record.operation = *flags.operation;
            record.force_unit_access = flags.force_unit_access;
            if (record.operation != Operation::flush) {
                const auto start = row_.whole(address);
                set_extent(record, start, offset_in_bytes_, row_.whole(length), length_in_bytes_);
            }
            if (!row_.text(service).empty()) {
                record.set_service(row_.time(service, 1us));
            }
            if (flags.preflush && record.operation != Operation::flush) {
                after_flush_ = record;
                return Record{
                    .operation = Operation::flush, .arrival = record.arrival, .line = record.line};
            }
            return record;
        }
        return std::nullopt;
    }

private:
    enum Column { time, op, address, length, device, service };

    [[nodiscard]] Time time_unit() const {
        const auto name = row_.name(time);
        if (const auto chosen = context_.options().time_unit) {
            return *chosen;
        }
        if (!name.starts_with("time_") && !kernel_flags_) {
            context_.lines.fail(fmt::format("the column {} has no unit; name it time_s, time_ms, "
                                            "time_us or time_ns, or give --time-unit",
                                            name));
        }
        return name == "time_ns" ? 1ns : name == "time_us" ? 1us : name == "time_ms" ? 1ms : 1s;
    }

    [[nodiscard]] RequestFlags read_flags() const {
        if (!kernel_flags_) {
            using enum Operation;
            constexpr std::array meanings{read, write, discard, flush};
            const auto word =
                row_.choice(op, {"R", "W", "D", "F", "read", "write", "discard", "flush", "trim"});
            return {word == 2 * meanings.size() ? discard : meanings.at(word % meanings.size())};
        }
        auto flags = read_request_flags(row_.text(op), context_, context_.lines.line_number());
        flags.operation = flags.operation_for(row_.whole(length));
        return flags;
    }

    ParseContext& context_;
    input::CsvReader row_;
    bool kernel_flags_;
    bool offset_in_bytes_;
    bool length_in_bytes_;
    Time unit_;
    std::optional<Record> after_flush_;
};

} // namespace

std::vector<std::string_view> missing_csv_columns(std::string_view line) {
    return input::CsvReader::missing_from(line, trace_columns());
}

const Format csv_format{"csv", open_parser<CsvTraceParser>,
                        [](std::string_view line) { return missing_csv_columns(line).empty(); }};

} // namespace handset::traces
