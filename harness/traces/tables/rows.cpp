// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/tables/rows.hpp"

#include <algorithm>

#include "base/spelling.hpp"
#include "harness/input/csv_reader.hpp"
#include "harness/input/numbers.hpp"
#include "harness/traces/format.hpp"

namespace handset::traces {
namespace {

bool is_mostly_numbers(const Row& row) {
    constexpr std::size_t fewest_cells = 3;
    return row.size() >= fewest_cells && 2 * row.count_numbers() > row.size();
}

/// A spreadsheet's error, such as "#REF!", is a cell that is lost and no comment.
bool starts_comment(std::string_view text) {
    const auto errors = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
    return text.starts_with('#') && std::ranges::none_of(errors, [text](const char* error) {
               return text.starts_with(error);
           });
}

} // namespace

bool is_number(std::string_view cell) {
    return input::parse_whole(cell) || input::parse_time(cell, std::chrono::nanoseconds(1));
}

void Row::split(std::string_view line, char separator) {
    if (separator != ' ') {
        input::split_fields(line, separator, cells_, unquoted_);
        while (!cells_.empty() && cells_.back().empty()) {
            cells_.pop_back();
        }
        while (!free_cells && !cells_.empty() && cells_.front().empty()) {
            erase(0);
        }
        return;
    }
    cells_.clear();
    for (auto word = take_word(line); !word.empty(); word = take_word(line)) {
        const bool quoted = word.size() > 1 && word.starts_with('"') && word.ends_with('"');
        cells_.push_back(quoted ? word.substr(1, word.size() - 2) : word);
    }
}

std::optional<char> Row::split_to_pass(std::string_view line, const Test& test) {
    for (const char separator : std::string_view(free_cells ? "\t;|, " : ";|, \t")) {
        if (separator == ' ' || line.find(separator) != std::string_view::npos) {
            split(line, separator);
            if (test(*this)) {
                return separator;
            }
        }
    }
    return std::nullopt;
}

std::size_t Row::count_numbers() const {
    return static_cast<std::size_t>(std::ranges::count_if(cells_, is_number));
}

bool Row::is_remark() const {
    return cells_.empty() || starts_comment(cells_[0]);
}

void Row::erase(std::size_t column) {
    cells_.erase(cells_.begin() + static_cast<std::ptrdiff_t>(column));
}

bool Rows::next(const Row::Test& is_row) {
    while (const auto line = lines_.next()) {
        if (trim(*line).empty() || starts_comment(trim(*line)) || *line == header_) {
            continue;
        }
        if (separator_) {
            row.split(*line, *separator_);
        } else if (!(separator_ = row.split_to_pass(*line, is_row))) {
            separator_ = row.split_to_pass(*line, is_mostly_numbers);
        }
        if (!separator_) {
            header_ = *line;
        } else if (!row.is_remark()) {
            return true;
        }
    }
    return false;
}

bool Rows::find_header(const Row::Test& is_header) {
    while (const auto line = lines_.next()) {
        if ((separator_ = row.split_to_pass(*line, is_header))) {
            header_ = *line;
            return true;
        }
    }
    return false;
}

} // namespace handset::traces
