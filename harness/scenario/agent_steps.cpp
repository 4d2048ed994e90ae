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

struct StepFields {
    Names required;
    Names optional;
};

const std::map<std::string_view, StepFields>& step_table() {
    static const std::map<std::string_view, StepFields> table = {
        {"launch", {{"app"}, {"cold", "series", "measured"}}},
        {"switch", {{"app"}, {"request", "series", "measured"}}},
        {"use", {{"app", "request"}, {"wait", "timed", "series", "measured", "record"}}},
        {"start", {{"app"}, {}}},
        {"wait", {{"app"}, {}}},
        {"stop", {{"app"}, {}}},
        {"home", {}},
        {"run", {{"command"}, {"expect", "record", "app"}}},
        {"write", {{"path", "value"}, {}}},
        {"read", {{"path", "record"}, {"app"}}},
        {"sleep", {{"time"}, {}}},
        {"sync", {}},
        {"drop_caches", {}},
        {"zram", {{"size"}, {"algorithm", "priority"}}},
        {"swap", {{}, {"size", "file", "discard", "priority"}}},
        {"pin_memory", {{}, {"leave", "size"}}},
        {"page_out", {{"app"}, {"pages"}}},
        {"low_memory_killer", {{}, {"below", "swap_below", "enabled"}}},
        {"mark", {{"label"}, {}}},
    };
    return table;
}

bool is_among(std::string_view name, const Names& names) {
    return std::ranges::find(names, name) != names.end();
}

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

Json command_json(const TomlValue& command) {
    if (command.kind != TomlValue::Kind::array) {
        return Json::array({"sh", "-c", command.text()});
    }
    if (command.children.empty()) {
        command.fail("the command is empty");
    }
    auto arguments = Json::array();
    for (const auto& argument : command.children) {
        arguments.push_back(scalar_as_text(argument));
    }
    return arguments;
}

/// A field means the same in every step and in an app's definition.
Json field_json(const TomlValue& field) {
    const std::string_view name = field.name;
    if (is_among(name, {"cold", "measured", "wait", "timed", "discard", "enabled", "resident",
                        "service"})) {
        return field.boolean();
    }
    if (is_among(name, {"size", "leave", "below", "swap_below"})) {
        return field.kind == TomlValue::Kind::number ? field.count() : field.bytes();
    }
    if (is_among(name, {"time", "timeout"})) {
        return field.duration().count();
    }
    if (is_among(name, {"environment", "hints"})) {
        static_cast<void>(field.table());
        return any_value_json(field);
    }
    if (name == "command") {
        return command_json(field);
    }
    if (name == "priority") {
        return field.count();
    }
    if (name == "pages" && !is_among(field.text(), {"all", "file", "anon"})) {
        field.fail("must be all, file or anon");
    }
    if (name == "request" && scalar_as_text(field).find('\n') != std::string::npos) {
        field.fail("must be one line");
    }
    const auto& text = scalar_as_text(field);
    return name == "value" ? any_value_json(field) : Json(text);
}

} // namespace

bool needs_app(std::string_view action) {
    const auto found = step_table().find(action);
    return found != step_table().end() && is_among("app", found->second.required);
}

std::string scenario_step_line(const TomlValue& step) {
    const auto& action = step.at("do");
    if (action.text().find('.') != std::string::npos) {
        return json_line(any_value_json(step)) + '\n';
    }
    const auto found = step_table().find(action.text());
    if (found == step_table().end()) {
        Names actions;
        for (const auto& entry : step_table()) {
            actions.push_back(entry.first);
        }
        action.fail("there is no step " + quote_for_message(action.text()) +
                    did_you_mean(action.text(), actions));
    }
    Names allowed = found->second.optional;
    allowed.insert(allowed.end(), found->second.required.begin(), found->second.required.end());
    allowed.emplace_back("do");
    step.allow_only(allowed);
    for (const auto name : found->second.required) {
        static_cast<void>(step.at(name));
    }
    auto line = Json::object();
    for (const auto name : allowed) {
        if (const auto* field = step.find(name)) {
            line[field->name] = field_json(*field);
        }
    }
    return json_line(line) + '\n';
}

std::string declare_line(const std::string& name, const TomlValue& definition) {
    static_cast<void>(definition.at("command"));
    auto fields = Json::object();
    for (const auto& field : definition.table()) {
        if (!is_among(field.name, {"description", "parameters", "extends", "packages"})) {
            fields[field.name] = field_json(field);
        }
    }
    const Json line = {
        {"do", "declare"}, {"app", name}, {"key", app_key(name)}, {"definition", fields}};
    return json_line(line) + '\n';
}

std::string enable_line(const std::string& mechanism, const TomlValue& settings) {
    const Json line = {
        {"do", "enable"}, {"mechanism", mechanism}, {"settings", any_value_json(settings)}};
    return json_line(line) + '\n';
}

std::string plain_line(std::initializer_list<std::pair<const char*, std::string>> fields) {
    auto line = Json::object();
    for (const auto& [name, value] : fields) {
        line[name] = value;
    }
    return json_line(line) + '\n';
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
