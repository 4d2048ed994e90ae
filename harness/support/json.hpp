// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

#include "base/schema_json.hpp"
#include "harness/support/json_fwd.hpp"

namespace handset {

/// The version of every result's format.
inline constexpr int result_schema = 1;

/// The JSON of a type of base/schema.hpp.
template <typename Type>
Json as_json(const Type& value) {
    return schema::write<Json>(value);
}

/// Throws a schema::Mismatch that names the member.
template <typename Type>
Type read_as(const Json& json) {
    Type value{};
    schema::read(json, value);
    return value;
}

// Calling these in place of Json's own members keeps the parser and the printer, which are slow to
// compile, in one file. Bytes that are not UTF-8 are printed as U+FFFD.

/// Throws an InputError that names `source` and the line.
Json parse_json(std::string_view text, const std::string& source);
/// On one line, with no newline.
std::string json_line(const Json& value);
/// Indented, with a final newline.
std::string json_document(const Json& value);
/// Prints json_document() on standard output.
void print_json(const Json& value);

} // namespace handset
