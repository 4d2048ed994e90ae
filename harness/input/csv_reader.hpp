// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/input/line_reader.hpp"

namespace handset::input {

/// Splits a row with quotes as in RFC 4180. The fields point into `line` or `unquoted`. False if a
/// quote is left open.
bool split_fields(std::string_view line, char separator, std::vector<std::string_view>& fields,
                  std::string& unquoted);
/// Case, spaces and punctuation are ignored.
bool same_column_name(std::string_view left, std::string_view right);

/// A column that a reader wants, under any of its names.
struct CsvColumn {
    std::vector<std::string_view> names;
    bool required = true;
};

/// Streams a table with named columns as spreadsheets save it: commas, semicolons, tabs or bars,
/// quotes, any column order, other columns, blank rows, and a title above the header.
/// A `column` is an index into the list given to the constructor. Faults name the line.
///
///     CsvReader csv(lines, {{{"page"}}, {{"op"}}});
///     while (csv.next()) { use(csv.whole(0), csv.choice(1, {"R", "W"})); }
class CsvReader {
public:
    /// Reads up to the header. Refuses an empty file and one without the required columns.
    CsvReader(LineReader& lines, std::vector<CsvColumn> columns);

    /// The required columns that a line does not name.
    static std::vector<std::string_view> missing_from(std::string_view line,
                                                      const std::vector<CsvColumn>& columns);

    /// Moves to the next row that is not blank.
    bool next();

    [[nodiscard]] bool has(std::size_t column) const;
    /// Which of its names the header used for a column.
    [[nodiscard]] std::string_view name(std::size_t column) const;
    [[nodiscard]] std::string_view text(std::size_t column) const;
    [[nodiscard]] std::uint64_t whole(std::size_t column) const;
    /// The index of the word that the cell holds, in any letter case.
    [[nodiscard]] std::size_t choice(std::size_t column,
                                     std::initializer_list<std::string_view> words) const;
    /// A decimal number of `unit`s, with a point or a comma.
    [[nodiscard]] std::chrono::nanoseconds time(std::size_t column, std::chrono::nanoseconds unit);

private:
    struct Place {
        std::size_t field;
        std::string_view name;
    };

    void find_header();
    void place_columns();
    bool read_row();
    [[noreturn]] void refuse_cell(std::size_t column, std::string_view wanted) const;

    LineReader& lines_;
    std::vector<CsvColumn> columns_;
    std::vector<Place> places_;
    std::vector<std::string> header_;
    std::vector<std::string_view> fields_;
    std::string unquoted_;
    std::string joined_;
    char separator_ = ',';
    std::optional<char> decimal_mark_;
};

} // namespace handset::input
