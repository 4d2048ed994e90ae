// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/scenario/agent_steps.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

#include "base/spelling.hpp"
#include "harness/support/json.hpp"
#include "harness/support/text.hpp"

namespace handset::scenario {
namespace {

using Names = std::vector<std::string_view>;

Json any_value_json(const TomlValue& value) {
    using Kind = TomlValue::Kind;
    const auto& written = value.written;
    if (value.kind == Kind::number) {
        std::int64_t whole = 0;
        const auto* const end = written.data() + written.size();
        const auto read = std::from_chars(written.data(), end, whole);
        if (read.ec == std::errc{} && read.ptr == end) {
            return whole;
        }
        double real = 0;
        if (std::from_chars(written.data(), end, real).ec != std::errc{} || !std::isfinite(real)) {
            value.fail("must be a finite number");
        }
        return real;
    }
    if (value.kind == Kind::text || value.kind == Kind::boolean) {
        return value.kind == Kind::text ? Json(written) : Json(value.boolean());
    }
    auto members = value.kind == Kind::array ? Json::array() : Json::object();
    for (const auto& child : value.children) {
        (value.kind == Kind::array ? members.emplace_back() : members[child.name]) =
            any_value_json(child);
    }
    return members;
}

const std::string& scalar_as_text(const TomlValue& value) {
    const bool scalar =
        value.kind != TomlValue::Kind::array && value.kind != TomlValue::Kind::table;
    return scalar ? value.written : value.text();
}

// How a scenario writes each type of field.

void read_field(const TomlValue& field, bool& value) {
    value = field.boolean();
}

void read_field(const TomlValue& field, std::uint64_t& value) {
    value = field.count();
}

void read_field(const TomlValue& field, std::string& value) {
    value = scalar_as_text(field);
}

void read_field(const TomlValue& field, std::chrono::nanoseconds& value) {
    value = field.duration();
}

void read_field(const TomlValue& field, OpenTable& value) {
    value = open_table(field);
}

void read_field(const TomlValue& field, step::Bytes& size) {
    size.value = static_cast<std::int64_t>(field.kind == TomlValue::Kind::number ? field.count()
                                                                                 : field.bytes());
}

void read_field(const TomlValue& field, step::CommandLine& command) {
    if (field.kind != TomlValue::Kind::array) {
        command.value = {"sh", "-c", field.text()};
    } else if (field.children.empty()) {
        field.fail("the command is empty");
    }
    std::ranges::transform(field.children, std::back_inserter(command.value), scalar_as_text);
}

void read_field(const TomlValue& field, step::Request& request) {
    request.value = scalar_as_text(field);
    if (request.value.find('\n') != std::string::npos) {
        field.fail("must be one line");
    }
}

void read_field(const TomlValue& field, step::FileText& text) {
    using Kind = TomlValue::Kind;
    text.value = field.kind == Kind::boolean  ? std::to_string(int{field.boolean()})
                 : field.kind == Kind::number ? json_line(any_value_json(field))
                                              : field.text();
}

void read_field(const TomlValue& field, step::Pages& pages) {
    const auto names = names_of(pages);
    const auto* const found = std::ranges::find(names, field.text());
    if (found == names.end()) {
        field.fail("must be one of " + join({names.begin(), names.end()}, ", "));
    }
    pages = static_cast<step::Pages>(found - names.begin());
}

template <typename Value>
void read_field(const TomlValue& field, std::optional<Value>& value) {
    read_field(field, value.emplace());
}

/// Fills in a type's fields from a table.
struct FieldReader {
    const TomlValue& table;

    void operator()(const char* name, auto& member) const {
        if (const auto* field = table.find(name)) {
            read_field(*field, member);
        }
    }
    void if_set(const char* name, auto& member) const { (*this)(name, member); }
    void required(const char* name, auto& member) const { read_field(table.at(name), member); }
};

struct FieldLister {
    Names names = {"do"};

    void operator()(const char* name, auto& /*member*/) { names.emplace_back(name); }
    void if_set(const char* name, auto& member) { (*this)(name, member); }
    void required(const char* name, auto& member) { (*this)(name, member); }
};

struct StepKind {
    bool needs_app;
    step::Any (*read)(const TomlValue& table);
};

template <typename Step>
step::Any read_step_of_kind(const TomlValue& table) {
    Step step;
    FieldLister lister;
    step.fields(lister);
    table.allow_only(lister.names);
    FieldReader reader{table};
    step.fields(reader);
    return step;
}

template <typename... Steps>
std::map<std::string_view, StepKind> kinds_among(const std::variant<Steps...>& /*any*/) {
    return {{Steps::name, {std::is_base_of_v<step::OnApp, Steps>, read_step_of_kind<Steps>}}...};
}

const std::map<std::string_view, StepKind>& step_kinds() {
    static const auto kinds = kinds_among(step::OfScenarios());
    return kinds;
}

} // namespace

bool needs_app(std::string_view action) {
    const auto found = step_kinds().find(action);
    return found != step_kinds().end() && found->second.needs_app;
}

step::Any read_step(const TomlValue& table) {
    const auto& action = table.at("do");
    if (action.text().find('.') != std::string::npos) {
        return step::OfMechanism{open_table(table)};
    }
    const auto found = step_kinds().find(action.text());
    if (found == step_kinds().end()) {
        Names actions;
        for (const auto& entry : step_kinds()) {
            actions.push_back(entry.first);
        }
        action.fail("there is no step " + quote_for_message(action.text()) +
                    did_you_mean(action.text(), actions));
    }
    return found->second.read(table);
}

step::Declare read_declaration(const std::string& name, const TomlValue& definition) {
    step::Declare declaration{name, app_key(name)};
    FieldReader reader{definition};
    declaration.definition.fields(reader);
    return declaration;
}

OpenTable open_table(const TomlValue& table) {
    static_cast<void>(table.table());
    return {json_line(any_value_json(table))};
}

std::string app_key(const std::string& name) {
    constexpr std::size_t longest = 31;
    constexpr std::size_t digest_length = 8;
    auto key = name;
    std::ranges::replace_if(
        key, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '-'; }, '_');
    if (key == name && key.size() <= longest) {
        return key;
    }
    return key.substr(0, longest - digest_length - 1) + '-' +
           digest({name}).substr(0, digest_length);
}

} // namespace handset::scenario
