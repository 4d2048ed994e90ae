// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <optional>
#include <string_view>

#include <protozero/pbf_reader.hpp>

// A damaged message throws one of protozero's exceptions.
namespace handset::traces {

/// Calls `on_bytes` for each field that is a message or a string, and `on_number` for each varint.
template <typename OnBytes, typename OnNumber>
void for_each_field(std::string_view bytes, OnBytes on_bytes, OnNumber on_number) {
    for (protozero::pbf_reader message(bytes.data(), bytes.size()); message.next();) {
        const auto field = message.tag();
        if (message.wire_type() == protozero::pbf_wire_type::length_delimited) {
            const auto view = message.get_view();
            on_bytes(field, std::string_view(view.data(), view.size()));
        } else if (message.wire_type() == protozero::pbf_wire_type::varint) {
            on_number(field, message.get_uint64());
        } else {
            message.skip();
        }
    }
}

inline constexpr auto ignore_field = [](auto /*field*/, auto /*value*/) {};

inline std::string_view bytes_in(std::string_view message, std::uint32_t wanted) {
    std::string_view found;
    for_each_field(
        message, [&](auto field, auto bytes) { found = field == wanted ? bytes : found; },
        ignore_field);
    return found;
}

inline std::optional<std::uint64_t> number_in(std::string_view message, std::uint32_t wanted) {
    std::optional<std::uint64_t> found;
    for_each_field(message, ignore_field,
                   [&](auto field, auto number) { found = field == wanted ? number : found; });
    return found;
}

} // namespace handset::traces
