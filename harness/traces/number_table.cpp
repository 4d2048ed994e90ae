// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/number_table.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/input/numbers.hpp"

namespace handset::traces {
namespace {

void split_numbers(std::string_view line, bool at_commas, std::vector<std::string_view>& cells) {
    const auto separates = [at_commas](char letter) {
        return letter == ' ' || letter == '\t' || letter == ';' || letter == '"' ||
               (at_commas && letter == ',');
    };
    cells.clear();
    for (const auto* end = line.begin();;) {
        const auto* start = std::find_if_not(end, line.end(), separates);
        if (start == line.end()) {
            return;
        }
        end = std::find_if(start, line.end(), separates);
        cells.emplace_back(start, end);
    }
}

/// A comma is a decimal mark unless nothing else separates the cells.
void split_row(std::string_view line, std::vector<std::string_view>& cells) {
    split_numbers(line, false, cells);
    if (cells.size() == 1 || (cells.size() > 1 && (cells[0].ends_with(',') || cells[1] == ","))) {
        split_numbers(line, true, cells);
    }
}

bool is_number_cell(std::string_view cell) {
    return input::parse_time(cell, std::chrono::nanoseconds(1)).has_value();
}

} // namespace

bool NumberTable::is_row(std::string_view line, std::size_t columns) {
    std::vector<std::string_view> cells;
    split_row(line, cells);
    return cells.size() == columns && std::ranges::all_of(cells, is_number_cell);
}

bool NumberTable::next() {
    while (const auto line = lines_.next()) {
        split_row(*line, cells_);
        if (cells_.empty() || cells_[0].starts_with('#')) {
            continue;
        }
        if (!started_ &&
            2 * static_cast<std::size_t>(std::ranges::count_if(cells_, is_number_cell)) <=
                cells_.size()) {
            continue;
        }
        if (cells_.size() != columns_) {
            lines_.fail(
                fmt::format("the row has {} numbers; it must have {}", cells_.size(), columns_));
        }
        started_ = true;
        return true;
    }
    return false;
}

} // namespace handset::traces
