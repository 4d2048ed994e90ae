// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/table.hpp"

#include <glib.h>

#include <algorithm>
#include <stdexcept>

#include "harness/support/text.hpp"

namespace handset {
namespace {

std::string printable_cell(const std::string& cell) {
    g_autofree const char* valid = g_utf8_make_valid(cell.c_str(), std::ssize(cell));
    std::string text = valid;
    std::ranges::replace_if(
        text, [](char letter) { return g_ascii_iscntrl(letter); }, ' ');
    return text;
}

std::size_t cell_width(const std::string& cell) {
    const auto text = printable_cell(cell);
    std::size_t width = 0;
    for (const char* letter = text.c_str(); *letter != 0; letter = g_utf8_next_char(letter)) {
        width += g_unichar_iswide(g_utf8_get_char(letter)) != FALSE ? 2 : 1;
    }
    return width;
}

std::string csv_cell(std::string cell) {
    const bool is_number = cell.find_first_not_of("+-.0123456789e%") == std::string::npos;
    if (!is_number && cell.find_first_of("=+-@\t\r") == 0) {
        cell.insert(0, 1, '\'');
    }
    if (cell.find_first_of(",;\"\r\n") == std::string::npos) {
        return cell;
    }
    return '"' + join(split(cell, '"'), "\"\"") + '"';
}

} // namespace

Table::Table(Row header) {
    rows_.push_back(std::move(header));
}

void Table::add_row(Row row) {
    if (row.size() > rows_.front().size()) {
        throw std::invalid_argument("a table's row is longer than its header");
    }
    row.resize(rows_.front().size());
    rows_.push_back(std::move(row));
}

bool Table::holds_figures(std::size_t column) const {
    return std::all_of(rows_.begin() + 1, rows_.end(), [column](const Row& row) {
        return row[column].empty() || row[column].find_first_of("+-0123456789") == 0;
    });
}

std::vector<Table::Row> Table::padded(std::size_t least_width) const {
    auto rows = rows_;
    for (std::size_t column = 0; column < rows_.front().size(); ++column) {
        std::size_t width = least_width;
        for (const auto& row : rows_) {
            width = std::max(width, cell_width(row[column]));
        }
        const bool to_right = holds_figures(column);
        for (auto& row : rows) {
            const auto cell = printable_cell(row[column]);
            const std::string padding(width - cell_width(cell), ' ');
            row[column] = to_right ? padding + cell : cell + padding;
        }
    }
    return rows;
}

std::string Table::text() const {
    std::string lines;
    for (const auto& row : padded(0)) {
        const auto line = join(row, "  ");
        lines += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
    }
    return lines;
}

std::string Table::markdown() const {
    auto escaped = *this;
    for (auto& row : escaped.rows_) {
        std::ranges::transform(row, row.begin(), escape_markdown);
    }
    auto rows = escaped.padded(3);
    Row rule;
    for (const auto& title : rows.front()) {
        rule.push_back(std::string(cell_width(title) - 1, '-') +
                       (holds_figures(rule.size()) ? ':' : '-'));
    }
    rows.insert(rows.begin() + 1, rule);
    std::string lines;
    for (const auto& row : rows) {
        lines += "| " + join(row, " | ") + " |\n";
    }
    return lines;
}

std::string Table::csv() const {
    std::string lines;
    for (auto row : rows_) {
        std::ranges::transform(row, row.begin(), csv_cell);
        lines += join(row, ",") + '\n';
    }
    return lines;
}

std::string Table::html() const {
    std::vector<std::string> attributes;
    for (std::size_t column = 0; column < rows_.front().size(); ++column) {
        attributes.emplace_back(holds_figures(column) ? " class=\"figure\">" : ">");
    }
    std::string markup = "<table>\n";
    for (const auto& row : rows_) {
        const char* tag = &row == rows_.data() ? "th" : "td";
        markup += "<tr>";
        for (std::size_t column = 0; column < row.size(); ++column) {
            markup += join(
                {"<", tag, attributes[column], escape_markup(row[column]), "</", tag, ">"}, "");
        }
        markup += "</tr>\n";
    }
    return markup + "</table>\n";
}

} // namespace handset
