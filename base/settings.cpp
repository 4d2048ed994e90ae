// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/settings.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace handset {
namespace {

template <typename Type>
Type value_or(const Settings::Values& values, std::string_view key, Type fallback) {
    const auto found = values.find(key);
    if (found == values.end()) {
        return fallback;
    }
    if (const auto* value = std::get_if<Type>(&found->second)) {
        return *value;
    }
    throw SettingError(std::string(key),
                       std::is_same_v<Type, double> ? "must be a number" : "must be text");
}

Settings::Value parse_value(std::string_view key, std::string_view text) {
    if (text.starts_with('"')) {
        return std::string(text.substr(1));
    }
    double number = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
    if (error != std::errc{} || end != text.end()) {
        throw SettingError(std::string(key), "is not a number");
    }
    return number;
}

} // namespace

void Settings::set(std::string_view key, Value value) {
    const auto* text = std::get_if<std::string>(&value);
    if (text != nullptr && text->find('\n') != std::string::npos) {
        throw SettingError(std::string(key), "must be one line");
    }
    values_.insert_or_assign(std::string(key), std::move(value));
}

bool Settings::has(std::string_view key) const {
    return values_.contains(key);
}

bool Settings::has_table(std::string_view table) const {
    const auto prefix = std::string(table) + '.';
    const auto first = values_.lower_bound(prefix);
    return first != values_.end() && first->first.starts_with(prefix);
}

void Settings::require(std::string_view key) const {
    if (!has(key)) {
        throw SettingError(std::string(key), "is missing");
    }
}

double Settings::number(std::string_view key, double fallback) const {
    return value_or(values_, key, fallback);
}

std::uint64_t Settings::whole(std::string_view key, std::uint64_t fallback) const {
    if (!has(key)) {
        return fallback;
    }
    constexpr double largest_exact = 0x1p53;
    const double value = number(key);
    if (!(value >= 0 && value <= largest_exact)) {
        throw SettingError(std::string(key), "is out of range");
    }
    return static_cast<std::uint64_t>(std::llround(value));
}

bool Settings::boolean(std::string_view key, bool fallback) const {
    return number(key, fallback ? 1 : 0) != 0;
}

std::chrono::nanoseconds Settings::duration(std::string_view key,
                                            std::chrono::nanoseconds fallback) const {
    return has(key) ? std::chrono::nanoseconds(whole(key)) : fallback;
}

std::string Settings::text(std::string_view key, std::string_view fallback) const {
    return value_or(values_, key, std::string(fallback));
}

std::string Settings::serialize() const {
    std::string lines;
    for (const auto& [key, value] : values_) {
        lines += key + '=';
        if (const auto* number = std::get_if<double>(&value)) {
            std::array<char, 32> digits{};
            lines.append(digits.data(), std::to_chars(digits.begin(), digits.end(), *number).ptr);
        } else {
            lines += '"' + std::get<std::string>(value);
        }
        lines += '\n';
    }
    return lines;
}

Settings Settings::parse(std::string_view serialized) {
    Settings settings;
    while (!serialized.empty()) {
        const auto line = serialized.substr(0, serialized.find('\n'));
        serialized.remove_prefix(std::min(line.size() + 1, serialized.size()));
        if (line.empty()) {
            continue;
        }
        const auto equals = line.find('=');
        if (equals == std::string_view::npos) {
            throw SettingError(std::string(line), "has no value");
        }
        const auto key = line.substr(0, equals);
        settings.set(key, parse_value(key, line.substr(equals + 1)));
    }
    return settings;
}

} // namespace handset
