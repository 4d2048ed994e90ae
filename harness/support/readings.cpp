// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/readings.hpp"

#include <algorithm>

#include "harness/support/json.hpp"

namespace handset {

const Readings::Group& Readings::members() const {
    static const Group none;
    const auto* group = std::get_if<Group>(&value_);
    return group != nullptr ? *group : none;
}

bool Readings::empty() const {
    return std::holds_alternative<Group>(value_) && members().empty();
}

bool Readings::is_number() const {
    return std::holds_alternative<std::int64_t>(value_) || std::holds_alternative<double>(value_);
}

double Readings::number() const {
    const auto* real = std::get_if<double>(&value_);
    return real != nullptr ? *real : static_cast<double>(whole());
}

std::int64_t Readings::whole() const {
    const auto* count = std::get_if<std::int64_t>(&value_);
    return count != nullptr ? *count : 0;
}

std::string Readings::text() const {
    const auto* words = std::get_if<std::string>(&value_);
    return words != nullptr ? *words : std::string();
}

bool Readings::has(Name member) const {
    return std::ranges::find(members(), member.text, &Readings::name_) != members().end();
}

const Readings& Readings::operator[](Name member) const {
    static const Readings missing;
    const auto found = std::ranges::find(members(), member.text, &Readings::name_);
    return found != members().end() ? *found : missing;
}

Readings& Readings::member(Name member) {
    auto& group = std::get<Group>(value_);
    const auto found = std::ranges::find(group, member.text, &Readings::name_);
    if (found != group.end()) {
        return *found;
    }
    group.emplace_back().name_ = member.text;
    return group.back();
}

void Readings::set(Name member, Value value) {
    this->member(member).value_ = std::move(value);
}

void Readings::update(const Readings& other) {
    for (const auto& part : other.members()) {
        set(part.name_, part.value_);
    }
}

void Readings::erase(Name member) {
    std::erase_if(std::get<Group>(value_),
                  [member](const Readings& part) { return part.name_ == member.text; });
}

void Readings::drop_zeros() {
    std::erase_if(std::get<Group>(value_),
                  [](const Readings& part) { return part.is_number() && part.number() == 0; });
}

Readings Readings::since(const Readings& before) const {
    auto grown = *this;
    if (auto* group = std::get_if<Group>(&grown.value_)) {
        for (auto& part : *group) {
            part = part.since(before[part.name_]);
        }
    } else if (is_number() && before.is_number()) {
        const bool exact = std::holds_alternative<std::int64_t>(value_) &&
                           std::holds_alternative<std::int64_t>(before.value_);
        grown.value_ = exact ? Value(whole() - before.whole()) : Value(number() - before.number());
    }
    return grown;
}

void to_json(Json& json, const Readings& readings) {
    const auto write = [&json]<typename Kind>(const Kind& value) {
        if constexpr (std::is_same_v<Kind, Readings::Group>) {
            json = Json::object();
            for (const auto& part : value) {
                to_json(json[part.name()], part);
            }
        } else if constexpr (std::is_same_v<Kind, Readings::List>) {
            json = parse_json(value.json, "a list");
        } else {
            json = value;
        }
    };
    std::visit(write, readings.value());
}

void from_json(const Json& json, Readings& readings) {
    auto& value = readings.value_;
    if (json.is_object()) {
        auto& group = value.emplace<Readings::Group>();
        for (auto part = json.begin(); part != json.end(); ++part) {
            group.emplace_back().name_ = part.key();
            from_json(*part, group.back());
        }
    } else if (json.is_number_integer()) {
        value = json.get<std::int64_t>();
    } else if (json.is_number()) {
        value = json.get<double>();
    } else if (json.is_boolean()) {
        value = json.get<bool>();
    } else if (json.is_string()) {
        value = json.get<std::string>();
    } else if (json.is_array()) {
        value = Readings::List{json_line(json)};
    } else {
        value = nullptr;
    }
}

} // namespace handset
