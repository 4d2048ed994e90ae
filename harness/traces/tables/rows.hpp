// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/input/line_reader.hpp"

namespace handset::traces {

/// The cells of one line of a table.
class Row {
public:
    using Test = std::function<bool(const Row&)>;

    /// A separator of ' ' stands for any run of blanks. Empty cells at the end are dropped.
    void split(std::string_view line, char separator);
    /// Splits at the first of the usual separators that passes the test, and gives it.
    std::optional<char> split_to_pass(std::string_view line, const Test& test);

    [[nodiscard]] std::size_t size() const { return cells_.size(); }
    /// Empty beyond the last.
    std::string_view operator[](std::size_t column) const {
        return column < cells_.size() ? cells_[column] : std::string_view{};
    }
    [[nodiscard]] std::size_t count_numbers() const;
    [[nodiscard]] bool is_remark() const;
    void erase(std::size_t column);

    /// Whether any cell may be empty or hold spaces. Otherwise a margin and padding mean nothing.
    bool free_cells = false;

private:
    std::vector<std::string_view> cells_;
    std::string unquoted_;
};

bool is_number(std::string_view cell);

/// Streams a table whose columns go by position, as its tool wrote it or a spreadsheet saved it.
class Rows {
public:
    explicit Rows(input::LineReader& lines) : lines_(lines) {}

    /// Passes over a title or a header, up to the first row that passes the test or is mostly
    /// numbers. From then on it passes over blank lines, comments and that header.
    bool next(const Row::Test& is_row);
    /// Moves to the first line that passes the test, and takes it for the header.
    bool find_header(const Row::Test& is_header);

    Row row;

private:
    input::LineReader& lines_;
    std::optional<char> separator_;
    std::string header_;
};

} // namespace handset::traces
