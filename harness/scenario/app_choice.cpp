// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/scenario/app_choice.hpp"

#include "base/spelling.hpp"
#include "harness/scenario/agent_steps.hpp"

namespace handset::scenario {

AppChoice::AppChoice(const TomlValue& scenario, const std::vector<std::string>& given,
                     Scope& parameters)
    : apps_(read_builtin_apps()) {
    const auto builtin = apps_;
    for (const auto own = member_table(scenario, "app"); const auto& app : own.table()) {
        add_own(app, builtin);
    }
    list_.kind = TomlValue::Kind::array;
    if (const auto* listed = scenario.find("apps"); listed != nullptr && given.empty()) {
        list_ = parameters.expand(*listed);
        for (const auto& name : list_.array()) {
            check(name);
        }
    }
    for (const auto& name : given) {
        if (!apps_.contains(name)) {
            add_command(name);
        }
        list_.children.push_back(text_value(name));
    }
}

void AppChoice::add_own(const TomlValue& app, const Catalogue& builtin) {
    check_app_fields(app);
    auto merged = app;
    own_parameters_[app.name] = {};
    if (const auto* base = app.find("extends")) {
        if (!builtin.contains(base->text())) {
            base->fail("there is no built-in app " + quote_for_message(base->text()) +
                       did_you_mean(base->text(), names_in(builtin)));
        }
        merged = builtin.at(base->text());
        own_parameters_[app.name] = member_table(app, "parameters");
        for (const auto& field : app.table()) {
            if (field.name != "parameters") {
                put_member(merged, field);
            }
        }
    }
    apps_[app.name] = merged;
}

void AppChoice::add_command(const std::string& line) {
    if (trim(line).empty()) {
        throw InputError("--app: the command is empty");
    }
    auto command = text_value(line);
    command.name = "command";
    put_member(apps_[line], command);
    commands_.insert(line);
}

void AppChoice::check(const TomlValue& name) const {
    if (!apps_.contains(name.text())) {
        name.fail("there is no app " + quote_for_message(name.text()) +
                  did_you_mean(name.text(), names_in(apps_)));
    }
}

bool AppChoice::is_resident(const std::string& name) const {
    const auto* resident = apps_.at(name).find("resident");
    return resident != nullptr && resident->boolean();
}

std::vector<std::string> AppChoice::packages() const {
    std::vector<std::string> all;
    for (const auto& [name, app] : apps_) {
        bool in_use = own_parameters_.contains(name);
        for (const auto& listed : list_.children) {
            in_use = in_use || listed.written == name;
        }
        if (const auto* packages = app.find("packages"); packages != nullptr && in_use) {
            const auto names = packages->texts();
            all.insert(all.end(), names.begin(), names.end());
        }
    }
    return all;
}

std::string AppChoice::declaration(const std::string& name, const Scope& parameters) const {
    auto app = apps_.at(name);
    if (commands_.contains(name)) {
        return encode(read_declaration(name, app));
    }
    Scope scope(parameters, name);
    scope.define("name", text_value(name));
    scope.define("key", text_value(app_key(name)));
    for (const auto defaults = member_table(app, "parameters");
         const auto& one : defaults.table()) {
        if (parameters.find(one.name) == nullptr) {
            scope.define(one.name, scope.expand(one));
        }
    }
    if (const auto own = own_parameters_.find(name); own != own_parameters_.end()) {
        scope.define_all(scope.expand(own->second));
    }
    return encode(read_declaration(name, scope.expand(app)));
}

} // namespace handset::scenario
