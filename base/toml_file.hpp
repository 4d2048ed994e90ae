// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "base/settings.hpp"

namespace handset {

inline constexpr std::size_t max_toml_bytes = std::size_t{1} << 20U;

/// A value of a TOML file that knows where it was written. Every accessor throws an InputError of
/// the form "FILE:LINE: KEY: reason" if the value is not of the kind asked for.
struct TomlValue {
    enum class Kind { text, number, boolean, array, table };

    Kind kind = Kind::table;
    std::string name;                ///< the last part of the key; empty in an array
    std::string key;                 ///< the whole dotted key, such as "step[2].app"
    std::string where;               ///< "FILE:LINE", or what an override was given by
    std::string written;             ///< a scalar's value, without quotes
    std::string comment;             ///< what follows '#' on the same line
    std::vector<TomlValue> children; ///< of a table or an array, in the file's order

    [[noreturn]] void fail(std::string_view reason) const;

    [[nodiscard]] const std::string& text() const;
    [[nodiscard]] bool boolean() const;
    /// A whole number that is not negative.
    [[nodiscard]] std::uint64_t count() const;
    /// A value in the quantity's base unit.
    [[nodiscard]] double quantity(Quantity quantity) const;
    [[nodiscard]] std::chrono::nanoseconds duration() const;
    [[nodiscard]] std::uint64_t bytes() const;
    [[nodiscard]] const std::vector<TomlValue>& array() const;
    /// An array of strings.
    [[nodiscard]] std::vector<std::string> texts() const;

    [[nodiscard]] const std::vector<TomlValue>& table() const;
    /// A table's member, or null.
    [[nodiscard]] const TomlValue* find(std::string_view member) const;
    /// A table's member, which must be there.
    [[nodiscard]] const TomlValue& at(std::string_view member) const;
    /// Refuses any other member of a table, naming the nearest of these.
    void allow_only(const std::vector<std::string_view>& members) const;
    /// Refuses a table whose optional `version` is newer than `supported`.
    void require_version(int supported) const;

    /// Applies "dotted.key=value" to a table. A value that is not TOML is taken as a string.
    void assign(std::string_view assignment, const std::string& given_by = "--set");
};

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, with any line ends.
TomlValue read_toml_file(const std::filesystem::path& path);
TomlValue parse_toml(std::string_view bytes, const std::string& file_name);

/// The table as a file with no comments and one layout, whatever those of its own file were.
std::string plain_toml(const TomlValue& table);

/// Any text as a TOML string, with its quotes.
std::string toml_string(std::string_view text);

} // namespace handset
