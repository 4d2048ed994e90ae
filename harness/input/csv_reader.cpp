// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/input/csv_reader.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>

#include "base/errors.hpp"
#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"

namespace handset::input {
namespace {

constexpr std::string_view csv_separators = ",;\t|";
constexpr std::size_t absent_field = std::string_view::npos;
constexpr std::size_t max_lines_above_header = 100;

/// Takes a quoted field (RFC 4180) off the front of `line`; false if its quote is not closed.
bool take_quoted(std::string_view& line, std::string& unquoted) {
    while (line.starts_with('"')) {
        const auto close = line.find('"', 1);
        if (close == std::string_view::npos) {
            return false;
        }
        unquoted += line.substr(1, close - 1);
        line.remove_prefix(close + 1);
        if (line.starts_with('"')) {
            unquoted += '"';
        }
    }
    return true;
}

std::string letters_and_digits(std::string_view name) {
    std::string kept;
    for (const char letter : name) {
        const auto byte = static_cast<unsigned char>(letter);
        if (std::isalnum(byte) != 0) {
            kept += static_cast<char>(std::tolower(byte));
        } else if (byte == 0xb5U || byte == 0xbcU) {
            kept += 'u'; // the last byte of either micro sign: "µs" must not become "s"
        }
    }
    return kept;
}

bool is_named(const CsvColumn& column, const std::vector<std::string_view>& fields) {
    return std::ranges::find_first_of(fields, column.names, same_column_name) != fields.end();
}

struct HeaderMatch {
    std::size_t named = 0;
    char separator = ',';
    std::vector<std::string_view> missing;
};

HeaderMatch match_header(std::string_view line, const std::vector<CsvColumn>& columns) {
    HeaderMatch best;
    std::vector<std::string_view> fields;
    std::string unquoted;
    for (const char separator : csv_separators) {
        HeaderMatch match{0, separator, {}};
        split_fields(line, separator, fields, unquoted);
        for (const auto& column : columns) {
            if (column.required && is_named(column, fields)) {
                ++match.named;
            } else if (column.required) {
                match.missing.push_back(column.names.front());
            }
        }
        if (match.named > best.named || separator == csv_separators.front()) {
            best = match;
        }
    }
    return best;
}

/// "1,234": one to three digits, a mark, and three more.
bool looks_like_thousands(std::string_view cell, std::size_t mark) {
    return mark >= 1 && mark <= 3 && cell.size() == mark + 4 && cell[0] != '0';
}

} // namespace

bool split_fields(std::string_view line, char separator, std::vector<std::string_view>& fields,
                  std::string& unquoted) {
    fields.clear();
    unquoted.clear();
    unquoted.reserve(line.size());
    while (true) {
        while (line.starts_with(' ')) {
            line.remove_prefix(1);
        }
        const bool quoted = line.starts_with('"');
        const auto start = unquoted.size();
        if (quoted && !take_quoted(line, unquoted)) {
            return false;
        }
        const auto end = line.find(separator);
        if (quoted) {
            unquoted += line.substr(0, end);
        }
        fields.push_back(
            trim(quoted ? std::string_view(unquoted).substr(start) : line.substr(0, end)));
        if (end == std::string_view::npos) {
            return true;
        }
        line.remove_prefix(end + 1);
    }
}

bool same_column_name(std::string_view left, std::string_view right) {
    return letters_and_digits(left) == letters_and_digits(right);
}

CsvReader::CsvReader(LineReader& lines, std::vector<CsvColumn> columns)
    : lines_(lines), columns_(std::move(columns)) {
    find_header();
    place_columns();
}

std::vector<std::string_view> CsvReader::missing_from(std::string_view line,
                                                      const std::vector<CsvColumn>& columns) {
    return match_header(line, columns).missing;
}

void CsvReader::find_header() {
    auto nearest = match_header("", columns_);
    std::uint64_t nearest_line = 0;
    for (std::size_t seen = 0; seen < max_lines_above_header;) {
        const auto line = lines_.next();
        if (!line) {
            break;
        }
        if (trim(*line).empty()) {
            continue;
        }
        const auto match = match_header(*line, columns_);
        if (match.missing.empty()) {
            separator_ = match.separator;
            split_fields(*line, separator_, fields_, unquoted_);
            header_.assign(fields_.begin(), fields_.end());
            return;
        }
        if (++seen == 1 || match.named > nearest.named) {
            nearest = match;
            nearest_line = lines_.line_number();
        }
    }
    if (nearest_line == 0) {
        throw InputError(lines_.name() + ": the file is empty");
    }
    lines_.fail_at(nearest_line,
                   fmt::format("{} {}",
                               nearest.named == 0 ? "expected a header with the columns"
                                                  : "the header lacks the column",
                               fmt::join(nearest.missing, ", ")));
}

void CsvReader::place_columns() {
    for (const auto& column : columns_) {
        Place place{absent_field, {}};
        // An earlier name is the more exact one, so it wins over a later.
        for (const auto name : column.names) {
            const auto named = [&](const auto& field) { return same_column_name(field, name); };
            const auto count = std::ranges::count_if(header_, named);
            if (count > 1) {
                lines_.fail(fmt::format("the header has the column {} twice", name));
            }
            if (count == 1) {
                const auto field = std::ranges::find_if(header_, named) - header_.begin();
                place = {static_cast<std::size_t>(field), name};
                break;
            }
        }
        places_.push_back(place);
    }
}

bool CsvReader::read_row() {
    auto line = lines_.next();
    if (!line || split_fields(*line, separator_, fields_, unquoted_)) {
        return line.has_value();
    }
    // A quoted cell may hold line ends.
    const auto first_line = lines_.line_number();
    joined_ = *line;
    while (joined_.size() <= max_line_bytes && (line = lines_.next())) {
        (joined_ += '\n') += *line;
        if (line->find('"') != std::string_view::npos &&
            split_fields(joined_, separator_, fields_, unquoted_)) {
            return true;
        }
    }
    lines_.fail_at(first_line, "a quote is never closed");
}

bool CsvReader::next() {
    const auto filled = [](std::string_view field) { return !field.empty(); };
    while (read_row()) {
        const auto first = std::ranges::find_if(fields_, filled);
        const bool comment =
            first == fields_.begin() && first->starts_with('#') && fields_.size() < header_.size();
        // Files joined end to end repeat their header.
        if (first == fields_.end() || comment || std::ranges::equal(fields_, header_)) {
            continue;
        }
        while (fields_.size() > header_.size() && fields_.back().empty()) {
            fields_.pop_back();
        }
        if (fields_.size() > header_.size()) {
            lines_.fail(fmt::format("the row has {} cells and the header {}", fields_.size(),
                                    header_.size()));
        }
        return true;
    }
    return false;
}

bool CsvReader::has(std::size_t column) const {
    return places_.at(column).field != absent_field;
}

std::string_view CsvReader::name(std::size_t column) const {
    return places_.at(column).name;
}

std::string_view CsvReader::text(std::size_t column) const {
    const auto field = places_.at(column).field;
    return field < fields_.size() ? fields_[field] : std::string_view{};
}

std::uint64_t CsvReader::whole(std::size_t column) const {
    const auto value = parse_whole_cell(text(column));
    if (!value) {
        refuse_cell(column, "a whole number, 0 or more, in plain digits");
    }
    return *value;
}

std::size_t CsvReader::choice(std::size_t column,
                              std::initializer_list<std::string_view> words) const {
    const auto cell = text(column);
    const auto* found = std::ranges::find_if(
        words, [&](std::string_view word) { return equal_ignoring_case(word, cell); });
    if (found == words.end()) {
        refuse_cell(column, fmt::format("one of {}", fmt::join(words, ", ")));
    }
    return static_cast<std::size_t>(found - words.begin());
}

std::chrono::nanoseconds CsvReader::time(std::size_t column, std::chrono::nanoseconds unit) {
    const auto cell = text(column);
    const auto value = parse_time(cell, unit);
    if (!value) {
        refuse_cell(column, "a decimal number that comes to less than 146 years");
    }
    const auto mark = std::min(cell.find('.'), cell.find(','));
    if (mark != std::string_view::npos) {
        decimal_mark_ = decimal_mark_.value_or(cell[mark]);
        if (cell[mark] != decimal_mark_ ||
            (cell[mark] == separator_ && looks_like_thousands(cell, mark))) {
            refuse_cell(column,
                        "written with the file's one decimal mark and no thousands separator");
        }
    }
    return *value;
}

void CsvReader::refuse_cell(std::size_t column, std::string_view wanted) const {
    const auto cell = text(column);
    lines_.fail(fmt::format("{} is {}; it must be {}", name(column),
                            cell.empty() ? "missing" : quote_for_message(cell), wanted));
}

} // namespace handset::input
