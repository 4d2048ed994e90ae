// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "images/protocol/events.hpp"

namespace handset::agent {

using Counters = event::Counters;

/// A mechanism's settings, its own step, or an entry that it records. Copies share their contents.
///
/// A getter without a fallback throws BadStep if the field is missing, and every getter throws it
/// if the field is of another kind. Sizes and times may carry units, as in "64 MiB" and "2 s".
class Fields {
public:
    Fields();
    static Fields parse(std::string_view json);
    /// One line. Bytes that are not UTF-8 become U+FFFD.
    [[nodiscard]] std::string dump() const;

    [[nodiscard]] bool has(std::string_view key) const;
    [[nodiscard]] std::vector<std::string> keys() const;

    /// Numbers and booleans read as text too, the latter as 1 and 0, ready for sysfs.
    [[nodiscard]] std::string text(std::string_view key) const;
    [[nodiscard]] std::string text(std::string_view key, std::string_view fallback) const;
    [[nodiscard]] std::int64_t integer(std::string_view key) const;
    [[nodiscard]] std::int64_t integer(std::string_view key, std::int64_t fallback) const;
    [[nodiscard]] std::int64_t bytes(std::string_view key) const;
    [[nodiscard]] std::int64_t bytes(std::string_view key, std::int64_t fallback) const;
    [[nodiscard]] std::chrono::nanoseconds duration(std::string_view key) const;
    [[nodiscard]] std::chrono::nanoseconds duration(std::string_view key,
                                                    std::chrono::nanoseconds fallback) const;
    [[nodiscard]] bool flag(std::string_view key, bool fallback = false) const;
    /// Empty if the field is missing.
    [[nodiscard]] std::vector<std::string> texts(std::string_view key) const;
    /// Empty if the field is missing.
    [[nodiscard]] Fields table(std::string_view key) const;

    Fields& set(std::string_view key, std::string_view value);
    Fields& set(std::string_view key, std::int64_t value);
    Fields& set(std::string_view key, const std::vector<std::string>& value);
    Fields& set(std::string_view key, const Counters& value);
    Fields& set(std::string_view key, const Fields& value);
    Fields& set_flag(std::string_view key, bool value);

private:
    [[nodiscard]] const nlohmann::json& at(std::string_view key) const;

    std::shared_ptr<nlohmann::json> json_;
};

} // namespace handset::agent
