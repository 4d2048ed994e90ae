// SPDX-License-Identifier: GPL-2.0-or-later
// DiskSim's validation traces (iotrace_validate_get_ioreq_event() in disksim_iotrace.c), which were
// measured one request at a time: R or W, what the disk's buffer did, sector, sectors, the service
// time, and the pause from the completion to the next request, in microseconds.
#include "harness/traces/detect.hpp"
#include "harness/traces/tables/rows.hpp"

namespace handset::traces {
namespace {

class ValidationParser : public Parser {
public:
    enum Column { operation, buffer_action, sector, sectors, service, pause, count };

    explicit ValidationParser(ParseContext& context) : context_(context), rows_(context.lines) {}

    static bool is_row(const Row& row) {
        return row.size() == count && (row[operation] == "R" || row[operation] == "W") &&
               !is_number(row[buffer_action]) && row.count_numbers() == count - sector;
    }

    std::optional<Record> next() override {
        if (!rows_.next(is_row)) {
            return std::nullopt;
        }
        const auto& row = rows_.row;
        if (!is_row(row)) {
            context_.lines.fail(
                "expected R or W, a word, a sector, a count of them, and two times");
        }
        Record record{.operation = row[operation] == "R" ? Operation::read : Operation::write,
                      .sector = flash::Sector{context_.whole(row[sector], "sector")},
                      .sectors = context_.whole(row[sectors], "count of sectors"),
                      .arrival = now_,
                      .line = context_.lines.line_number()};
        record.set_service(pass(row[service]));
        pass(row[pause]);
        return record;
    }

private:
    Time pass(std::string_view microseconds) {
        const auto step = context_.time(microseconds, std::chrono::microseconds(1));
        if (step < Time{} || step > std::chrono::years(50) - now_) {
            context_.lines.fail("a time is negative, or the trace lasts more than 50 years");
        }
        now_ += step;
        return step;
    }

    ParseContext& context_;
    Rows rows_;
    Time now_{};
};

} // namespace

const Format disksim_validation_format{
    "disksim-validate", open_parser<ValidationParser>, [](std::string_view line) {
        return Row().split_to_pass(line, ValidationParser::is_row).has_value();
    }};

} // namespace handset::traces
