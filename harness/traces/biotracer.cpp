// SPDX-License-Identifier: GPL-2.0-or-later
// BIOtracer (Zhou et al., IISWC 2015): sector, sectors, bytes, flags, then the times queued,
// dequeued, issued and completed, in seconds.
#include <fmt/core.h>

#include "harness/traces/format.hpp"
#include "harness/traces/number_table.hpp"

namespace handset::traces {
namespace {

class BiotracerParser : public Parser {
public:
    enum Column {
        sector,
        padded_sectors,
        bytes,
        flags,
        queued,
        dequeued,
        issued,
        completed,
        count
    };

    explicit BiotracerParser(ParseContext& context)
        : context_(context), row_(context.lines, count) {}

    std::optional<Record> next() override {
        if (!row_.next()) {
            return std::nullopt;
        }
        constexpr std::chrono::seconds unit{1};
        return Record{
            .operation = operation(),
            .sector = flash::Sector{context_.whole(row_[sector], "sector")},
            .sectors = sectors(),
            .arrival = context_.time(row_[queued], unit),
            .issued = context_.time(row_[issued], unit),
            .completed = context_.time(row_[completed], unit),
            .line = context_.lines.line_number(),
        };
    }

private:
    [[nodiscard]] Operation operation() const {
        constexpr std::uint64_t write_flag = 1;
        constexpr std::uint64_t known_flags = 7;
        const auto bits = context_.whole(row_[flags], "flags column");
        if (bits > known_flags) {
            context_.lines.fail(fmt::format("the flags {} are unknown; they must be 0 to 7", bits));
        }
        return (bits & write_flag) != 0 ? Operation::write : Operation::read;
    }

    /// From the bytes, because the driver pads its count of sectors.
    [[nodiscard]] std::uint64_t sectors() const {
        const auto size = context_.whole(row_[bytes], "size in bytes");
        return size / flash::sector_bytes + (size % flash::sector_bytes != 0 ? 1 : 0);
    }

    ParseContext& context_;
    NumberTable row_;
};

} // namespace

const Format biotracer_format{
    "biotracer",
    [](std::string_view line) { return NumberTable::is_row(line, BiotracerParser::count); },
    open_parser<BiotracerParser>};

} // namespace handset::traces
