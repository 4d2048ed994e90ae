// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/scenario/values.hpp"

#include <fmt/core.h>

#include "base/spelling.hpp"
#include "base/split_mix.hpp"
#include "devices/profiles/profile.hpp"

namespace handset::scenario {
namespace {

using Kind = TomlValue::Kind;

constexpr int deepest_reference = 8;

std::uint64_t scramble(std::uint64_t bits) {
    return split_mix::mix(bits + split_mix::step);
}

TomlValue scalar_value(Kind kind, std::string written) {
    TomlValue value;
    value.kind = kind;
    value.written = std::move(written);
    return value;
}

const std::string& as_part_of_text(const TomlValue& value, const TomlValue& place) {
    if (value.kind == Kind::array || value.kind == Kind::table) {
        place.fail("a list or a table cannot be part of a longer text");
    }
    return value.written;
}

TomlValue profile_value(const Settings* profile, const std::string& key, const TomlValue& place) {
    const Key* known = find_profile_key(key);
    if (profile == nullptr) {
        place.fail("the profile's values cannot be used here");
    }
    if (known == nullptr) {
        place.fail("a profile has no key " + quote_for_message(key));
    }
    return known->quantity == Quantity::text
               ? text_value(profile->text(key, known->fallback.text))
               : number_value(profile->number(key, known->fallback.number));
}

std::size_t bytes_held(const TomlValue& value) {
    auto bytes = sizeof value + value.name.size() + value.key.size() + value.where.size() +
                 value.written.size() + value.comment.size();
    for (const auto& child : value.children) {
        bytes += bytes_held(child);
    }
    return bytes;
}

} // namespace

TomlValue text_value(std::string text) {
    return scalar_value(Kind::text, std::move(text));
}

TomlValue number_value(double number) {
    return scalar_value(Kind::number, fmt::format("{}", number));
}

Scope::Scope(std::uint64_t seed, const Settings* profile)
    : profile_(profile), work_(std::make_shared<Work>()), stream_(scramble(seed)) {
    define("seed", scalar_value(Kind::number, std::to_string(seed)));
}

Scope::Scope(const Scope& outer, std::string_view place)
    : outer_(&outer), profile_(outer.profile_), work_(outer.work_), stream_(outer.stream_) {
    for (const unsigned char letter : place) {
        stream_ = scramble(stream_ ^ letter);
    }
}

void Scope::define(const std::string& name, TomlValue value) {
    values_[name] = std::move(value);
}

void Scope::define_all(const TomlValue& table) {
    for (const auto& member : table.table()) {
        define(member.name, member);
    }
}

const TomlValue* Scope::find(std::string_view name) const {
    for (const Scope* scope = this; scope != nullptr; scope = scope->outer_) {
        if (const auto found = scope->values_.find(name); found != scope->values_.end()) {
            return &found->second;
        }
    }
    return nullptr;
}

std::vector<std::string_view> Scope::names() const {
    std::vector<std::string_view> all = {"random"};
    for (const Scope* scope = this; scope != nullptr; scope = scope->outer_) {
        for (const auto& entry : scope->values_) {
            all.emplace_back(entry.first);
        }
    }
    return all;
}

std::uint64_t Scope::draw() {
    return scramble(stream_ + scramble(++drawn_));
}

void Scope::shuffle(std::vector<TomlValue>& items) {
    for (std::size_t left = items.size(); left > 1; --left) {
        std::swap(items[left - 1], items[draw() % left]);
    }
}

TomlValue Scope::look_up(const std::string& name, const TomlValue& place) {
    if (name == "random") {
        // Small enough for any language's integers, and never 0, which sticks some generators.
        return number_value(static_cast<double>(1 + draw() % 1'000'000'000));
    }
    if (const std::string_view prefix = "profile."; name.starts_with(prefix)) {
        return profile_value(profile_, name.substr(prefix.size()), place);
    }
    auto dot = name.find('.');
    const TomlValue* value = find(name.substr(0, dot));
    while (value != nullptr && dot != std::string::npos) {
        const auto start = dot + 1;
        dot = name.find('.', start);
        value = value->kind == Kind::table ? value->find(name.substr(start, dot - start)) : nullptr;
    }
    if (value == nullptr) {
        place.fail("nothing is called " + quote_for_message(name) + " here" +
                   (name.find('.') == std::string::npos ? did_you_mean(name, names()) : ""));
    }
    charge(*value, place);
    return *value;
}

void Scope::charge(const TomlValue& inserted, const TomlValue& place) {
    const auto bytes = bytes_held(inserted);
    work_->in_all += bytes;
    if ((work_->in_value += bytes) > max_inserted_bytes) {
        place.fail(
            fmt::format("expands to more than the limit of {} MiB", max_inserted_bytes >> 20U));
    }
}

TomlValue Scope::take_reference(std::string_view& rest, const TomlValue& place, int depth) {
    if (depth > deepest_reference) {
        place.fail(fmt::format("more than {} names within one another", deepest_reference));
    }
    std::string name;
    while (!rest.starts_with("}}")) {
        if (rest.empty()) {
            place.fail("a {{ has no }}");
        }
        if (rest.starts_with("{{")) {
            rest.remove_prefix(2);
            name += as_part_of_text(take_reference(rest, place, depth + 1), place);
        } else {
            name += rest.front();
            rest.remove_prefix(1);
        }
    }
    rest.remove_prefix(2);
    return look_up(std::string(trim(name)), place);
}

TomlValue Scope::expand(const TomlValue& value) {
    work_->in_value = 0;
    if ((work_->in_all += bytes_held(value)) > max_expanded_bytes) {
        value.fail(fmt::format("the scenario expands to more than the limit of {} GiB in all",
                               max_expanded_bytes >> 30U));
    }
    return expand_within(value);
}

TomlValue Scope::expand_within(const TomlValue& value) {
    TomlValue expanded = value;
    for (auto& child : expanded.children) {
        child = expand_within(child);
    }
    if (value.kind != Kind::text) {
        return expanded;
    }
    expanded.written.clear();
    std::string_view rest = value.written;
    for (std::size_t open = 0; (open = rest.find("{{")) != std::string_view::npos;) {
        const bool first = open == 0 && rest.size() == value.written.size();
        expanded.written += rest.substr(0, open);
        rest.remove_prefix(open + 2);
        auto given = take_reference(rest, value, 1);
        if (first && rest.empty()) {
            given.name = value.name;
            if (given.where.empty()) {
                given.where = value.where;
                given.key = value.key;
            }
            return given;
        }
        expanded.written += as_part_of_text(given, value);
    }
    expanded.written += rest;
    return expanded;
}

bool Scope::holds(const TomlValue& condition) {
    for (const std::string_view comparison : {"==", "!="}) {
        const auto at = condition.written.find(comparison);
        if (condition.kind == Kind::text && at != std::string::npos) {
            const auto side = [&](const std::string& text) -> std::string {
                auto part = condition;
                part.written = trim(text);
                return as_part_of_text(expand(part), condition);
            };
            return (side(condition.written.substr(0, at)) ==
                    side(condition.written.substr(at + 2))) == (comparison == "==");
        }
    }
    const auto value = expand(condition);
    return value.kind == Kind::number ? value.quantity(Quantity::factor) != 0 : value.boolean();
}

} // namespace handset::scenario
