// SPDX-License-Identifier: GPL-2.0-or-later
// MQSim (src/host/ASCII_Trace_Definition.h): time in ns, device, sector, sectors, 0 for a write or
// 1 for a read.
#include "base/spelling.hpp"
#include "harness/traces/format.hpp"
#include "harness/traces/number_table.hpp"

namespace handset::traces {
namespace {

class MqsimParser : public Parser {
public:
    enum Column { time, device, sector, sectors, type, count };

    explicit MqsimParser(ParseContext& context) : context_(context), row_(context.lines, count) {}

    std::optional<Record> next() override {
        while (row_.next()) {
            if (!context_.wants_device(row_[device])) {
                continue;
            }
            if (row_[type] != "0" && row_[type] != "1") {
                context_.lines.fail("the operation is " + quote_for_message(row_[type]) +
                                    "; it must be 0 (write) or 1 (read)");
            }
            return Record{
                .operation = row_[type] == "0" ? Operation::write : Operation::read,
                .sector = flash::Sector{context_.whole(row_[sector], "sector")},
                .sectors = context_.whole(row_[sectors], "count of sectors"),
                .arrival = context_.time(row_[time], std::chrono::nanoseconds(1)),
                .line = context_.lines.line_number(),
            };
        }
        if (context_.options().device.empty() && context_.devices_seen().size() > 1) {
            context_.warn("its devices are replayed as one, as MQSim does; --device picks one");
        }
        return std::nullopt;
    }

private:
    ParseContext& context_;
    NumberTable row_;
};

} // namespace

const Format mqsim_format{
    "mqsim", [](std::string_view line) { return NumberTable::is_row(line, MqsimParser::count); },
    open_parser<MqsimParser>};

} // namespace handset::traces
