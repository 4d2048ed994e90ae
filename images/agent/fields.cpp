// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/fields.hpp"

#include <nlohmann/json.hpp>

#include "base/units.hpp"
#include "images/agent/errors.hpp"

namespace handset::agent {
namespace {

using nlohmann::json;

[[noreturn]] void refuse_field(std::string_view key, const std::string& reason) {
    throw BadStep("the field '" + std::string(key) + "' " + reason);
}

std::string scalar_text(std::string_view key, const json& value) {
    if (value.is_string()) {
        return value.get<std::string>();
    }
    if (value.is_boolean()) {
        return value.get<bool>() ? "1" : "0";
    }
    if (!value.is_number()) {
        refuse_field(key, "must be text or a number");
    }
    return value.dump();
}

std::int64_t base_units(std::string_view key, const json& value, Quantity quantity) {
    if (value.is_number_integer()) {
        return value.get<std::int64_t>();
    }
    try {
        return static_cast<std::int64_t>(parse_quantity(scalar_text(key, value), quantity));
    } catch (const InputError& error) {
        refuse_field(key, std::string("is wrong: ") + error.what());
    }
}

} // namespace

Fields::Fields() : json_(std::make_shared<json>(json::object())) {}

Fields Fields::parse(std::string_view text) {
    Fields fields;
    *fields.json_ = json::parse(text.data(), text.data() + text.size());
    return fields;
}

std::string Fields::dump() const {
    return json_->dump(-1, ' ', false, json::error_handler_t::replace);
}

bool Fields::has(std::string_view key) const {
    return json_->contains(std::string(key));
}

std::vector<std::string> Fields::keys() const {
    std::vector<std::string> names;
    for (auto member = json_->begin(); member != json_->end(); ++member) {
        names.push_back(member.key());
    }
    return names;
}

const json& Fields::at(std::string_view key) const {
    if (!has(key)) {
        refuse_field(key, "is missing");
    }
    return (*json_)[std::string(key)];
}

std::string Fields::text(std::string_view key) const {
    return scalar_text(key, at(key));
}

std::string Fields::text(std::string_view key, std::string_view fallback) const {
    return has(key) ? text(key) : std::string(fallback);
}

std::int64_t Fields::integer(std::string_view key) const {
    return base_units(key, at(key), Quantity::count);
}

std::int64_t Fields::integer(std::string_view key, std::int64_t fallback) const {
    return has(key) ? integer(key) : fallback;
}

std::int64_t Fields::bytes(std::string_view key) const {
    return base_units(key, at(key), Quantity::size);
}

std::int64_t Fields::bytes(std::string_view key, std::int64_t fallback) const {
    return has(key) ? bytes(key) : fallback;
}

std::chrono::nanoseconds Fields::duration(std::string_view key) const {
    return std::chrono::nanoseconds(base_units(key, at(key), Quantity::duration));
}

std::chrono::nanoseconds Fields::duration(std::string_view key,
                                          std::chrono::nanoseconds fallback) const {
    return has(key) ? duration(key) : fallback;
}

bool Fields::flag(std::string_view key, bool fallback) const {
    if (!has(key)) {
        return fallback;
    }
    if (!at(key).is_boolean()) {
        refuse_field(key, "must be true or false");
    }
    return at(key).get<bool>();
}

std::vector<std::string> Fields::texts(std::string_view key) const {
    std::vector<std::string> items;
    if (has(key)) {
        if (!at(key).is_array()) {
            refuse_field(key, "must be a list");
        }
        for (const auto& item : at(key)) {
            items.push_back(scalar_text(key, item));
        }
    }
    return items;
}

Fields Fields::table(std::string_view key) const {
    Fields member;
    if (has(key)) {
        if (!at(key).is_object()) {
            refuse_field(key, "must be a table");
        }
        *member.json_ = at(key);
    }
    return member;
}

Fields& Fields::set(std::string_view key, std::string_view value) {
    (*json_)[std::string(key)] = std::string(value);
    return *this;
}

Fields& Fields::set(std::string_view key, std::int64_t value) {
    (*json_)[std::string(key)] = value;
    return *this;
}

Fields& Fields::set(std::string_view key, const std::vector<std::string>& value) {
    (*json_)[std::string(key)] = value;
    return *this;
}

Fields& Fields::set(std::string_view key, const Counters& value) {
    Fields members;
    for (const auto& [name, count] : value) {
        members.set(name, count);
    }
    return set(key, members);
}

Fields& Fields::set(std::string_view key, const Fields& value) {
    (*json_)[std::string(key)] = *value.json_;
    return *this;
}

Fields& Fields::set_flag(std::string_view key, bool value) {
    (*json_)[std::string(key)] = value;
    return *this;
}

} // namespace handset::agent
