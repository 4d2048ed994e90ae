// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string_view>

namespace handset::input {

/// Decimal digits and nothing else.
std::optional<std::uint64_t> parse_whole(std::string_view text);

/// Hexadecimal digits, with or without "0x".
std::optional<std::uint64_t> parse_hexadecimal(std::string_view text);

/// A finite number, 0 or more, with a point and perhaps an exponent.
std::optional<double> parse_decimal(std::string_view text);

/// "8", or "8.0" and "8,00" as a spreadsheet or a data frame writes a whole number.
std::optional<std::uint64_t> parse_whole_cell(std::string_view cell);

/// A decimal number of `unit`s, with a point or a comma and perhaps an exponent. It is exact to the
/// nanosecond, which a double is not for a time since 1970. The unit is a power of ten.
/// Nothing if it is no such number or beyond 146 years, so that differences cannot overflow.
std::optional<std::chrono::nanoseconds> parse_time(std::string_view text,
                                                   std::chrono::nanoseconds unit);

} // namespace handset::input
