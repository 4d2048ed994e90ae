// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/events/fields.hpp"

#include <algorithm>

#include "harness/input/numbers.hpp"

namespace handset::traces {
namespace {

std::string_view take_token(std::string_view& text) {
    const auto separates = [](char letter) {
        return letter == ' ' || letter == ',' || letter == '\t';
    };
    const auto* start = std::find_if_not(text.begin(), text.end(), separates);
    const auto* end = std::find_if(start, text.end(), separates);
    text = {end, text.end()};
    return {start, end};
}

std::optional<std::uint64_t> parse_field_number(std::string_view text) {
    if (text.starts_with("0x")) {
        return input::parse_hexadecimal(text);
    }
    const bool negative = text.starts_with('-');
    const auto size = input::parse_whole(text.substr(negative ? 1 : 0));
    return size && negative ? std::optional(0 - *size) : size;
}

} // namespace

void Fields::clear() {
    fields_.clear();
    labels_.clear();
}

void Fields::add(std::string_view name, std::string_view text) {
    fields_.push_back({name, text, std::nullopt});
}

void Fields::add(std::string_view name, std::uint64_t number) {
    fields_.push_back({name, {}, number});
}

void Fields::parse(std::string_view text) {
    clear();
    for (auto token = take_token(text); !token.empty(); token = take_token(text)) {
        if (const auto equals = token.find('='); equals != std::string_view::npos) {
            add(token.substr(0, equals), token.substr(equals + 1));
        } else if (token.ends_with(':')) {
            token.remove_suffix(1);
            auto rest = text;
            if (const auto number = parse_field_number(take_token(rest))) {
                add(token, *number);
                text = rest;
            } else {
                labels_.push_back(token);
            }
        }
    }
}

const Fields::Field* Fields::find(std::string_view name) const {
    const auto found = std::ranges::find(fields_, name, &Field::name);
    return found == fields_.end() ? nullptr : &*found;
}

std::string_view Fields::text(std::string_view name) const {
    const auto* field = find(name);
    return field == nullptr ? std::string_view{} : field->text;
}

std::optional<std::uint64_t> Fields::number(std::initializer_list<std::string_view> names) const {
    for (const auto name : names) {
        if (const auto* field = find(name)) {
            return field->number ? field->number : parse_field_number(field->text);
        }
    }
    return std::nullopt;
}

} // namespace handset::traces
