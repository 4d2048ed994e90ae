// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/tables/layout.hpp"

#include <array>

#include <fmt/core.h>

#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"

namespace handset::traces {
namespace {

std::optional<Operation> operation_of_word(std::string_view word) {
    using enum Operation;
    constexpr auto words = std::to_array<std::pair<std::string_view, Operation>>(
        {{"read", read}, {"write", write}, {"discard", discard}, {"flush", flush}});
    for (const auto& [name, operation] : words) {
        if (equal_ignoring_case(word, name.substr(0, 1)) || equal_ignoring_case(word, name)) {
            return operation;
        }
    }
    return equal_ignoring_case(word, "trim") ? std::optional(discard) : std::nullopt;
}

std::string_view allowed_codes(Layout::Codes codes) {
    switch (codes) {
    case Layout::Codes::one_reads:
        return "0 (write) or 1 (read); for DiskSim's flags, give --format disksim";
    case Layout::Codes::one_writes:
        return "0 (read) or 1 (write)";
    case Layout::Codes::disksim_flags:
        return "DiskSim's flags, in hexadecimal";
    case Layout::Codes::words:
        break;
    }
    return "R, W, D, F or those words, or a code that --columns gives, as in read=0";
}

} // namespace

std::optional<Operation> Layout::operation_of(std::string_view cell) const {
    for (const auto& [code, meaning] : own_codes) {
        if (equal_ignoring_case(cell, code)) {
            return meaning;
        }
    }
    if (codes == Codes::words) {
        return operation_of_word(cell);
    }
    auto value = input::parse_whole_cell(cell);
    if (codes == Codes::disksim_flags) {
        // disksim_reqflags.h: the lowest bit is READ, and no other changes the operation.
        constexpr std::uint64_t defined_flags = 0xe000'03ff;
        value = value > 1 || !value ? input::parse_hexadecimal(cell) : value;
        value = value && (*value & ~defined_flags) == 0 ? std::optional(*value & 1U) : std::nullopt;
    }
    if (!value || *value > 1) {
        return std::nullopt;
    }
    return (*value == 1) == (codes == Codes::one_writes) ? Operation::write : Operation::read;
}

void Layout::shorten_process(Row& row) const {
    constexpr int most_words = 8;
    for (int word = 1; process != absent && word < most_words && row.size() > fewest_cells &&
                       !operation_of(row[operation]);
         ++word) {
        row.erase(process);
    }
}

bool Layout::has_shape(const Row& row) const {
    return row.size() >= fewest_cells && row.size() <= most_cells && is_number(row[time]) &&
           ((is_number(row[address]) && is_number(row[length])) ||
            operation_of(row[operation]) == Operation::flush);
}

LayoutParser::LayoutParser(ParseContext& context, Layout layout)
    : context_(context), layout_(std::move(layout)), rows_(context.lines),
      has_shape_([this](const Row& row) { return layout_.has_shape(row); }) {}

std::optional<Record> LayoutParser::next() {
    while (rows_.next(has_shape_)) {
        check_cells();
        const auto device = find_device();
        if (layout_.device != Layout::absent && !device) {
            continue;
        }
        Record record{.operation = read_operation(), .line = context_.lines.line_number()};
        read_times(record);
        if (record.operation != Operation::flush) {
            read_extent(record);
            // The published sets hold a few.
            if (record.sectors == 0 && layout_.length_in_bytes) {
                context_.warn("requests of 0 bytes are left out");
                continue;
            }
        }
        if (device) {
            context_.assign(record, *device);
        }
        return record;
    }
    return std::nullopt;
}

void LayoutParser::check_cells() {
    auto& row = rows_.row;
    layout_.shorten_process(row);
    if (row.size() < layout_.fewest_cells || row.size() > layout_.most_cells) {
        context_.lines.fail(fmt::format("the row has {} cells; it must have {}", row.size(),
                                        row.size() < layout_.fewest_cells ? layout_.fewest_cells
                                                                          : layout_.most_cells));
    }
}

std::optional<DeviceId> LayoutParser::find_device() {
    if (layout_.device == Layout::absent) {
        return std::nullopt;
    }
    device_name_ = rows_.row[layout_.device];
    if (layout_.subdevice != Layout::absent) {
        (device_name_ += ',') += rows_.row[layout_.subdevice];
    }
    return context_.wanted_device(device_name_);
}

Operation LayoutParser::read_operation() const {
    const auto cell = rows_.row[layout_.operation];
    const auto operation = layout_.operation_of(cell);
    if (!operation) {
        context_.lines.fail(fmt::format("the operation is {}; it must be {}",
                                        quote_for_message(cell), allowed_codes(layout_.codes)));
    }
    return *operation;
}

void LayoutParser::read_times(Record& record) {
    constexpr std::uint64_t windows_ticks_to_1970 = 116'444'736'000'000'000;
    const auto stamp = rows_.row[layout_.time];
    const auto ticks = layout_.windows_time ? input::parse_whole_cell(stamp).value_or(0) : 0;
    record.arrival =
        ticks >= windows_ticks_to_1970
            ? context_.time(std::to_string(ticks - windows_ticks_to_1970), layout_.time_unit)
            : context_.time(stamp, layout_.time_unit);
    if (const auto cell = rows_.row[layout_.service]; !cell.empty()) {
        const auto service = input::parse_time(cell, layout_.service_unit);
        if (!service) {
            context_.lines.fail("the measured time is " + quote_for_message(cell) +
                                "; it must be a decimal number");
        }
        record.set_service(*service);
    }
}

void LayoutParser::read_extent(Record& record) const {
    set_extent(record, context_.whole(rows_.row[layout_.address], "address"),
               layout_.address_in_bytes, context_.whole(rows_.row[layout_.length], "length"),
               layout_.length_in_bytes);
}

} // namespace handset::traces
