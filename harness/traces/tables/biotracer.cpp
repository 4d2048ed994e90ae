// SPDX-License-Identifier: GPL-2.0-or-later
// BIOtracer (Zhou et al., IISWC 2015): sector, sectors, bytes, flags, then the times queued,
// dequeued, issued and completed, in seconds.
#include <fmt/core.h>

#include "harness/traces/detect.hpp"
#include "harness/traces/tables/rows.hpp"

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

    explicit BiotracerParser(ParseContext& context) : context_(context), rows_(context.lines) {}

    static bool is_row(const Row& row) {
        return row.size() == count && row.count_numbers() == count;
    }

    std::optional<Record> next() override {
        if (!rows_.next(is_row)) {
            return std::nullopt;
        }
        if (row_.size() != count) {
            context_.lines.fail(fmt::format("the row has {} cells; it must have {}", row_.size(),
                                            static_cast<int>(count)));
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
    Rows rows_;
    const Row& row_ = rows_.row;
};

} // namespace

const Format biotracer_format{
    "biotracer", open_parser<BiotracerParser>, [](std::string_view line) {
        return Row().split_to_pass(line, BiotracerParser::is_row).has_value();
    }};

} // namespace handset::traces
