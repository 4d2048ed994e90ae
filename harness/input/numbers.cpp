// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/input/numbers.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace handset::input {
namespace {

constexpr std::int64_t longest_time_ns = std::int64_t{1} << 62U;
constexpr std::uint64_t largest_exponent = 400;

bool take_minus_sign(std::string_view& text) {
    const bool negative = text.starts_with('-');
    if (negative || text.starts_with('+')) {
        text.remove_prefix(1);
    }
    return negative;
}

std::optional<std::int64_t> take_exponent(std::string_view& text) {
    const auto* mark =
        std::ranges::find_if(text, [](char letter) { return letter == 'e' || letter == 'E'; });
    if (mark == text.end()) {
        return 0;
    }
    std::string_view digits(std::next(mark), text.end());
    text = {text.begin(), mark};
    const bool negative = take_minus_sign(digits);
    const auto size = parse_whole(digits);
    if (!size || *size > largest_exponent) {
        return std::nullopt;
    }
    return static_cast<std::int64_t>(*size) * (negative ? -1 : 1);
}

/// The number's digits times ten to the `shift`, rounded to a whole number.
std::optional<std::int64_t> shifted_decimal(std::string_view text, std::int64_t shift) {
    const auto* point =
        std::ranges::find_if(text, [](char letter) { return letter == '.' || letter == ','; });
    if (text.size() == (point == text.end() ? 0 : 1)) {
        return std::nullopt;
    }
    std::int64_t wanted = (point - text.begin()) + shift;
    std::int64_t value = 0;
    for (const char& letter : text) {
        if (&letter == point) {
            continue;
        }
        if (letter < '0' || letter > '9' || (wanted > 0 && value >= longest_time_ns / 10)) {
            return std::nullopt;
        }
        if (wanted > 0) {
            value = value * 10 + (letter - '0');
        } else if (wanted == 0 && letter >= '5') {
            ++value;
        }
        --wanted;
    }
    for (; wanted > 0; --wanted) {
        if (value >= longest_time_ns / 10) {
            return std::nullopt;
        }
        value *= 10;
    }
    return value;
}

template <int Base>
std::optional<std::uint64_t> parse_digits(std::string_view text) {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value, Base);
    if (error != std::errc{} || end != text.end()) {
        return std::nullopt;
    }
    return value;
}

} // namespace

std::optional<std::uint64_t> parse_whole(std::string_view text) {
    return parse_digits<10>(text);
}

std::optional<std::uint64_t> parse_hexadecimal(std::string_view text) {
    return parse_digits<16>(text.substr(text.starts_with("0x") ? 2 : 0));
}

std::optional<double> parse_decimal(std::string_view text) {
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error != std::errc{} || end != text.end() || !std::isfinite(value) || value < 0) {
        return std::nullopt;
    }
    return value;
}

std::optional<std::uint64_t> parse_whole_cell(std::string_view cell) {
    if (const auto plain = parse_whole(cell)) {
        return plain;
    }
    const auto point = cell.find_first_of(".,");
    constexpr std::size_t thousands_group = 3; // "8.000" may be eight thousand
    if (point == std::string_view::npos || cell.size() - point - 1 == thousands_group ||
        cell.find_first_not_of('0', point + 1) != std::string_view::npos) {
        return std::nullopt;
    }
    return parse_whole(cell.substr(0, point));
}

std::optional<std::chrono::nanoseconds> parse_time(std::string_view text,
                                                   std::chrono::nanoseconds unit) {
    const bool negative = take_minus_sign(text);
    auto shift = take_exponent(text);
    if (!shift) {
        return std::nullopt;
    }
    for (auto scale = unit.count(); scale > 1; scale /= 10) {
        ++*shift;
    }
    const auto value = shifted_decimal(text, *shift);
    if (!value) {
        return std::nullopt;
    }
    return std::chrono::nanoseconds(negative ? -*value : *value);
}

} // namespace handset::input
