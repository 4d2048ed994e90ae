// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string_view>
#include <vector>

#include "harness/input/line_reader.hpp"

namespace handset::traces {

/// Streams a table of numbers with no header, as its tool wrote it or a spreadsheet saved it.
class NumberTable {
public:
    NumberTable(input::LineReader& lines, std::size_t columns) : lines_(lines), columns_(columns) {}

    /// Whether a line is this many numbers and nothing else.
    static bool is_row(std::string_view line, std::size_t columns);

    /// Passes over blank lines, comments and a title; fails on a row of another length.
    bool next();
    std::string_view operator[](std::size_t column) const { return cells_[column]; }

private:
    input::LineReader& lines_;
    std::size_t columns_;
    std::vector<std::string_view> cells_;
    bool started_ = false;
};

} // namespace handset::traces
