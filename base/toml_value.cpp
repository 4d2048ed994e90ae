// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/core.h>

#include "base/spelling.hpp"
#include "base/toml_file.hpp"
#include "base/units.hpp"

namespace handset {

void TomlValue::fail(std::string_view reason) const {
    throw InputError(key.empty() ? fmt::format("{}: {}", where, reason)
                                 : fmt::format("{}: {}: {}", where, key, reason));
}

const std::string& TomlValue::text() const {
    if (kind != Kind::text) {
        fail("must be a string in quotes");
    }
    return written;
}

bool TomlValue::boolean() const {
    return quantity(Quantity::boolean) != 0;
}

std::uint64_t TomlValue::count() const {
    std::uint64_t exact = 0;
    const std::string_view digits = written;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), exact);
    if (error == std::errc{} && end == digits.end()) {
        return exact;
    }
    return static_cast<std::uint64_t>(quantity(Quantity::count));
}

double TomlValue::quantity(Quantity quantity) const {
    if (kind == Kind::array || kind == Kind::table) {
        fail(fmt::format("must be a single {}", to_string(quantity)));
    }
    try {
        return parse_quantity(written, quantity);
    } catch (const InputError& error) {
        fail(error.what());
    }
}

std::chrono::nanoseconds TomlValue::duration() const {
    return std::chrono::nanoseconds(std::llround(quantity(Quantity::duration)));
}

std::uint64_t TomlValue::bytes() const {
    return static_cast<std::uint64_t>(quantity(Quantity::size));
}

const std::vector<TomlValue>& TomlValue::array() const {
    if (kind != Kind::array) {
        fail("must be an array");
    }
    return children;
}

std::vector<std::string> TomlValue::texts() const {
    std::vector<std::string> strings;
    for (const auto& element : array()) {
        strings.push_back(element.text());
    }
    return strings;
}

const std::vector<TomlValue>& TomlValue::table() const {
    if (kind != Kind::table) {
        fail("must be a table");
    }
    return children;
}

const TomlValue* TomlValue::find(std::string_view member) const {
    const auto found = std::ranges::find(table(), member, &TomlValue::name);
    return found == children.end() ? nullptr : &*found;
}

const TomlValue& TomlValue::at(std::string_view member) const {
    const auto* found = find(member);
    if (found == nullptr) {
        fail(fmt::format("the key {} is missing", member));
    }
    return *found;
}

void TomlValue::allow_only(const std::vector<std::string_view>& members) const {
    for (const auto& member : table()) {
        if (std::ranges::find(members, member.name) == members.end()) {
            member.fail("unknown key" + did_you_mean(member.name, members));
        }
    }
}

void TomlValue::require_version(int supported) const {
    const auto* version = find("version");
    if (version == nullptr) {
        return;
    }
    if (version->count() == 0) {
        version->fail("format versions start at 1");
    }
    if (version->count() > static_cast<std::uint64_t>(supported)) {
        version->fail(fmt::format("the file has format version {}, newer than the {} that this "
                                  "handset reads; update handset",
                                  version->count(), supported));
    }
}

std::string toml_string(std::string_view text) {
    std::string quoted = "\"";
    for (const char letter : text) {
        if (letter == '"' || letter == '\\') {
            quoted += {'\\', letter};
        } else if (static_cast<unsigned char>(letter) < ' ' || letter == '\x7f') {
            quoted += fmt::format("\\u{:04x}", static_cast<int>(letter));
        } else {
            quoted += letter;
        }
    }
    return quoted + '"';
}

} // namespace handset
