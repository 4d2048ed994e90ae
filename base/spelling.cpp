// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/spelling.hpp"

#include <algorithm>
#include <numeric>

namespace handset {
namespace {

constexpr std::size_t longest_shown = 60;

char ascii_lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t column = 1; column < row.size(); ++column) {
            const bool same = ascii_lower(letter) == ascii_lower(to[column - 1]);
            const std::size_t replaced = diagonal + (same ? 0 : 1);
            diagonal = row[column];
            row[column] = std::min({replaced, row[column] + 1, row[column - 1] + 1});
        }
    }
    return row.back();
}

} // namespace

std::string did_you_mean(std::string_view word, const std::vector<std::string_view>& candidates) {
    if (candidates.empty()) {
        return {};
    }
    const auto nearest = std::ranges::min(candidates, {}, [&](std::string_view candidate) {
        return edit_distance(word.substr(0, longest_shown), candidate);
    });
    return "; did you mean " + std::string(nearest) + '?';
}

std::string_view trim(std::string_view text) {
    while (!text.empty() && (text.front() == ' ' || text.front() == '\t')) {
        text.remove_prefix(1);
    }
    while (!text.empty() && (text.back() == ' ' || text.back() == '\t')) {
        text.remove_suffix(1);
    }
    return text;
}

bool equal_ignoring_case(std::string_view left, std::string_view right) {
    return std::ranges::equal(left, right, {}, ascii_lower, ascii_lower);
}

std::string quote_for_message(std::string_view text) {
    std::string shown(text.substr(0, longest_shown));
    std::ranges::replace_if(
        shown, [](unsigned char byte) { return byte < ' ' || byte == '\x7f'; }, '?');
    return '"' + shown + (text.size() > longest_shown ? "...\"" : "\"");
}

} // namespace handset
