// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace handset::traces {

/// The named values of one kernel event. It holds views of their text.
class Fields {
public:
    void clear();
    void add(std::string_view name, std::string_view text);
    /// A negative number is in two's complement.
    void add(std::string_view name, std::uint64_t number);
    /// Takes the place of what it held. A field is "NAME=VALUE" or "NAME: NUMBER"; any other word
    /// that ends in a colon is a label.
    void parse(std::string_view text);

    [[nodiscard]] bool has(std::string_view name) const { return find(name) != nullptr; }
    /// Empty if there is no such field.
    [[nodiscard]] std::string_view text(std::string_view name) const;
    /// Of the first of the names that is there. Nothing if that is not a number.
    [[nodiscard]] std::optional<std::uint64_t>
    number(std::initializer_list<std::string_view> names) const;
    [[nodiscard]] const std::vector<std::string_view>& labels() const { return labels_; }

private:
    struct Field {
        std::string_view name, text;
        std::optional<std::uint64_t> number;
    };

    [[nodiscard]] const Field* find(std::string_view name) const;

    std::vector<Field> fields_;
    std::vector<std::string_view> labels_;
};

} // namespace handset::traces
