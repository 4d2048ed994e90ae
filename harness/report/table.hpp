// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

namespace handset {

/// Rows of text under a header. A column of figures is aligned to the right.
class Table {
public:
    using Row = std::vector<std::string>;

    explicit Table(Row header);

    /// A short row is filled with empty cells.
    void add_row(Row row);

    /// For a terminal: control characters in the cells become spaces.
    [[nodiscard]] std::string text() const;
    /// Its columns are padded, so that it reads well in a commit message too.
    [[nodiscard]] std::string markdown() const;
    /// RFC 4180. Text that a spreadsheet would run as a formula gets a leading apostrophe.
    [[nodiscard]] std::string csv() const;
    [[nodiscard]] std::string html() const;

private:
    [[nodiscard]] bool holds_figures(std::size_t column) const;
    /// Each cell as wide as its column.
    [[nodiscard]] std::vector<Row> padded(std::size_t least_width) const;

    std::vector<Row> rows_;
};

} // namespace handset
