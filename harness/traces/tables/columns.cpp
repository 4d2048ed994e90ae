// SPDX-License-Identifier: GPL-2.0-or-later
// Any table, by --columns: a list of ROLE=COLUMN, where the column is a name in the header or a
// number from 1. A ROLE alone is for the column at its own place in the list, and "-" skips one.
// read=CODE, write=CODE, discard=CODE and flush=CODE say what the operation's cell holds.
#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "base/spelling.hpp"
#include "harness/input/csv_reader.hpp"
#include "harness/input/numbers.hpp"
#include "harness/traces/detect.hpp"
#include "harness/traces/tables/layout.hpp"

namespace handset::traces {
namespace {

using Column = std::size_t Layout::*;

[[noreturn]] void refuse_columns(std::string_view reason) {
    throw InputError(fmt::format("--columns: {}", reason));
}

std::optional<Time> unit_after(std::string_view start, std::string_view role) {
    return role.starts_with(start) ? time_unit_named(role.substr(start.size())) : std::nullopt;
}

class ColumnsParser : public LayoutParser {
public:
    explicit ColumnsParser(ParseContext& context)
        : LayoutParser(context, {.most_cells = Layout::absent}) {
        rows_.row.free_cells = true;
        std::vector<std::string_view> items;
        std::string unquoted;
        if (!input::split_fields(context.options().columns, ',', items, unquoted)) {
            refuse_columns("a quote is never closed");
        }
        for (std::size_t place = 0; place < items.size(); ++place) {
            add_item(items[place], place);
        }
        require(&Layout::time, "time_s, time_ms, time_us or time_ns");
        require(&Layout::operation, "op");
        require(&Layout::address, "sector or offset_bytes");
        require(&Layout::length, "sectors or bytes");
        if (!named_.empty()) {
            find_named_columns();
        }
    }

private:
    void add_item(std::string_view item, std::size_t place) {
        const auto equals = item.find('=');
        const auto role = trim(item.substr(0, equals));
        const auto value = equals == std::string_view::npos ? "" : trim(item.substr(equals + 1));
        if (role.empty() || role == "-") {
            return;
        }
        if (const auto operation = Layout{}.operation_of(role); operation && !value.empty()) {
            layout_.own_codes.emplace_back(value, *operation);
            return;
        }
        const auto column = adopt_role(role);
        if (layout_.*column != Layout::absent) {
            refuse_columns(fmt::format("{} says again what an earlier role has said", role));
        }
        layout_.*column = place;
        if (const auto number = input::parse_whole(value)) {
            if (*number == 0) {
                refuse_columns("columns are numbered from 1");
            }
            layout_.*column = *number - 1;
        } else if (!value.empty()) {
            named_.emplace_back(column, value);
        }
    }

    /// Notes the role's unit, and gives the member that holds its place.
    Column adopt_role(std::string_view role) {
        const auto chosen_unit = role == "time" ? context_.options().time_unit : std::nullopt;
        if (const auto unit = chosen_unit ? chosen_unit : unit_after("time_", role)) {
            layout_.time_unit = *unit;
            return &Layout::time;
        }
        if (const auto unit = unit_after("service_", role)) {
            layout_.service_unit = *unit;
            return &Layout::service;
        }
        if (role == "sector" || role == "offset_bytes") {
            layout_.address_in_bytes = role != "sector";
            return &Layout::address;
        }
        if (role == "sectors" || role == "bytes") {
            layout_.length_in_bytes = role != "sectors";
            return &Layout::length;
        }
        if (role != "op" && role != "device") {
            refuse_columns(fmt::format(
                "{} is not one of time_UNIT, op, sector, offset_bytes, sectors, bytes, device, "
                "service_UNIT (a UNIT is s, ms, us or ns), nor a code such as read=0",
                quote_for_message(role)));
        }
        return role == "op" ? &Layout::operation : &Layout::device;
    }

    void require(Column column, std::string_view roles) const {
        if (layout_.*column == Layout::absent) {
            refuse_columns(fmt::format("one column must be {}", roles));
        }
    }

    static std::size_t place_in(const Row& header, std::string_view name) {
        for (std::size_t place = 0; place < header.size(); ++place) {
            if (input::same_column_name(header[place], name)) {
                return place;
            }
        }
        return Layout::absent;
    }

    void find_named_columns() {
        std::optional<std::vector<std::string>> fewest_missing;
        const bool found = rows_.find_header([&](const Row& header) {
            std::vector<std::string> missing;
            for (const auto& [column, name] : named_) {
                layout_.*column = place_in(header, name);
                if (layout_.*column == Layout::absent) {
                    missing.push_back(quote_for_message(name));
                }
            }
            if (!fewest_missing || missing.size() < fewest_missing->size()) {
                fewest_missing = missing;
            }
            return missing.empty();
        });
        if (!found) {
            throw InputError(fewest_missing ? fmt::format("{}: the header lacks the column {}",
                                                          context_.lines.name(),
                                                          fmt::join(*fewest_missing, ", "))
                                            : context_.lines.name() + ": the file is empty");
        }
    }

    std::vector<std::pair<Column, std::string>> named_;
};

} // namespace

const Format columns_format{
    .name = "columns", .open = open_parser<ColumnsParser>, .separate_volumes = true};

} // namespace handset::traces
