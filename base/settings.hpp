// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <variant>

#include "base/errors.hpp"

namespace handset {

/// What a setting measures. No number may be negative.
enum class Quantity {
    count,     ///< a whole number
    share,     ///< from 0 to 1
    factor,    ///< a plain number
    boolean,   ///< held as 0 or 1
    text,      ///< one of the key's choices, if it has any
    duration,  ///< held in nanoseconds
    size,      ///< held in bytes
    rate,      ///< held in bytes a second
    frequency, ///< held in hertz
    energy,    ///< held in joules
    power,     ///< held in watts
};

/// What a key that is left out stands for. With none of these, a cost is zero and a part absent.
struct Default {
    double number = 0; ///< in the base unit
    std::string_view text = {};
    std::string_view derived = {}; ///< in words, where the model works it out from other keys
    bool required = false;         ///< the key may not be left out
};

/// One row of a model's table of settings.
struct Key {
    std::string_view name;
    Quantity quantity;
    std::string_view meaning;
    std::string_view choices = {}; ///< separated by commas
    Default fallback = {};
};

/// A profile as the models see it: dotted keys with values in base units.
class Settings {
public:
    using Value = std::variant<double, std::string>;
    using Values = std::map<std::string, Value, std::less<>>;

    void set(std::string_view key, Value value);
    [[nodiscard]] const Values& values() const { return values_; }

    [[nodiscard]] bool has(std::string_view key) const;
    /// Whether any key is set in a table, such as "memory.pcm".
    [[nodiscard]] bool has_table(std::string_view table) const;
    /// Throws a SettingError if the key is not set.
    void require(std::string_view key) const;

    [[nodiscard]] double number(std::string_view key, double fallback = 0) const;
    /// A count, or a size in bytes.
    [[nodiscard]] std::uint64_t whole(std::string_view key, std::uint64_t fallback = 0) const;
    [[nodiscard]] bool boolean(std::string_view key, bool fallback = false) const;
    [[nodiscard]] std::chrono::nanoseconds duration(std::string_view key,
                                                    std::chrono::nanoseconds fallback = {}) const;
    [[nodiscard]] std::string text(std::string_view key, std::string_view fallback = {}) const;

    /// The exact text form in which settings reach the models inside QEMU. It is never stored.
    [[nodiscard]] std::string serialize() const;
    static Settings parse(std::string_view serialized);

    bool operator==(const Settings&) const = default;

private:
    Values values_;
};

} // namespace handset
