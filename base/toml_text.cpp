// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>

#include "base/toml_file.hpp"

namespace handset {
namespace {

using ValueKind = TomlValue::Kind;

/// A line may have only so many dots, and a text of many lines becomes one.
std::string string_within_dot_limit(const std::string& text) {
    constexpr std::ptrdiff_t many_dots = 100;
    if (std::ranges::count(text, '.') < many_dots) {
        return toml_string(text);
    }
    std::string escaped;
    for (const char letter : toml_string(text)) {
        escaped += letter == '.' ? std::string("\\u002e") : std::string(1, letter);
    }
    return escaped;
}

std::string written_key(const std::string& name) {
    const bool bare = !name.empty() && std::ranges::all_of(name, [](unsigned char letter) {
        return (letter < 128 && std::isalnum(letter) != 0) || letter == '_' || letter == '-';
    });
    return bare ? name : toml_string(name);
}

std::string inline_value(const TomlValue& value, const std::string& indent) {
    if (value.kind != ValueKind::array && value.kind != ValueKind::table) {
        return value.kind == ValueKind::text ? string_within_dot_limit(value.written)
                                             : value.written;
    }
    std::string text;
    for (const auto& child : value.children) {
        text += value.kind == ValueKind::array
                    ? '\n' + indent + ' ' + inline_value(child, indent + ' ') + ','
                    : (text.empty() ? "" : ", ") + written_key(child.name) + " = " +
                          inline_value(child, indent);
    }
    return value.kind == ValueKind::array ? '[' + text + ']' : '{' + text + '}';
}

std::string dotted_lines(const TomlValue& table, const std::string& prefix) {
    std::string lines;
    for (const auto& member : table.children) {
        const auto key = prefix + written_key(member.name);
        lines += member.kind == ValueKind::table && !member.children.empty()
                     ? dotted_lines(member, key + '.')
                     : key + " = " + inline_value(member, "") + '\n';
    }
    return lines;
}

} // namespace

std::string plain_toml(const TomlValue& table) {
    return dotted_lines(table, "");
}

} // namespace handset
