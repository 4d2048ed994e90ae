// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/scenario/unroller.hpp"

#include <algorithm>

#include "base/spelling.hpp"
#include "harness/scenario/agent_steps.hpp"

namespace handset::scenario {
namespace {

/// The fields that say when and how often, and `steps`.
std::vector<std::string_view> control_fields() {
    return {"repeat", "each",   "as",   "order",   "shuffle", "pick",
            "when",   "unless", "with", "without", "steps"};
}

/// Positions past the end are passed over, so that an order serves a list of any length.
std::vector<TomlValue> reordered(const std::vector<TomlValue>& items, const TomlValue& order) {
    std::vector<TomlValue> result;
    std::vector<bool> taken(items.size());
    for (const auto& position : order.array()) {
        if (position.count() < items.size()) {
            result.push_back(items[position.count()]);
            taken[position.count()] = true;
        }
    }
    for (std::size_t index = 0; index < items.size(); ++index) {
        if (!taken[index]) {
            result.push_back(items[index]);
        }
    }
    return result;
}

} // namespace

Unroller::Unroller(const AppChoice& apps, const MechanismChoice& mechanisms)
    : apps_(apps), mechanisms_(mechanisms) {
    for (const auto& name : apps.list().children) {
        use_app(name, "");
    }
}

std::string Unroller::unroll(const TomlValue& steps, const Scope& scope) {
    for (const auto& step : steps.array()) {
        unroll_step(step, scope);
    }
    return std::exchange(lines_, {});
}

std::string Unroller::counted(std::string line, const TomlValue& place) {
    if ((bytes_ += line.size()) > max_step_bytes) {
        place.fail("the scenario's steps come to more than the limit of " +
                   std::to_string(max_step_bytes >> 20U) + " MiB");
    }
    return line;
}

void Unroller::count_turn(const TomlValue& step) {
    if (++turns_ > max_unrolled_steps) {
        step.fail("the scenario has more than " + std::to_string(max_unrolled_steps) + " steps");
    }
}

void Unroller::unroll_step(const TomlValue& step, const Scope& outer) {
    if ((step.find("do") == nullptr) == (step.find("steps") == nullptr)) {
        step.fail("a step needs either 'do' or 'steps'");
    }
    if (step.find("steps") != nullptr) {
        step.allow_only(control_fields());
    }
    for (const auto* name : {"as", "order", "shuffle", "pick"}) {
        if (step.find(name) != nullptr && step.find("each") == nullptr) {
            step.at(name).fail("needs 'each'");
        }
    }
    Scope scope(outer, step.key);
    const auto* repeat = step.find("repeat");
    const auto rounds = repeat == nullptr ? 1 : scope.expand(*repeat).count();
    for (std::uint64_t number = 0; number < rounds; ++number) {
        count_turn(step);
        Scope round(scope, std::to_string(number));
        if (repeat != nullptr) {
            round.define("round", number_value(static_cast<double>(number)));
        }
        unroll_round(step, round);
    }
}

void Unroller::unroll_round(const TomlValue& step, Scope& round) {
    const auto* each = step.find("each");
    if (each == nullptr) {
        unroll_turn(step, round);
        return;
    }
    auto items = round.expand(*each).array();
    if (const auto* order = step.find("order")) {
        items = reordered(items, round.expand(*order));
    }
    if (const auto* shuffle = step.find("shuffle"); shuffle && round.expand(*shuffle).boolean()) {
        round.shuffle(items);
    }
    if (const auto* pick = step.find("pick")) {
        items.resize(std::min<std::size_t>(items.size(), round.expand(*pick).count()));
    }
    const auto* variable = step.find("as");
    for (std::size_t index = 0; index < items.size(); ++index) {
        count_turn(step);
        Scope turn(round, std::to_string(index));
        turn.define(variable == nullptr ? "app" : variable->text(), items[index]);
        turn.define("index", number_value(static_cast<double>(index)));
        unroll_turn(step, turn);
    }
}

void Unroller::unroll_turn(const TomlValue& step, Scope& turn) {
    if (!applies(step, turn)) {
        return;
    }
    if (const auto* inner = step.find("steps")) {
        for (const auto& one : inner->array()) {
            unroll_step(one, turn);
        }
    } else {
        emit(step, turn);
    }
}

bool Unroller::applies(const TomlValue& step, Scope& scope) const {
    return std::ranges::none_of(step.table(), [&](const TomlValue& field) {
        if (field.name == "when" || field.name == "unless") {
            return scope.holds(field) != (field.name == "when");
        }
        if (field.name == "with" || field.name == "without") {
            return mechanisms_.includes(scope.expand(field)) != (field.name == "with");
        }
        return false;
    });
}

void Unroller::emit(const TomlValue& step, Scope& scope) {
    auto plain = step;
    std::erase_if(plain.children, [control = control_fields()](const TomlValue& field) {
        return std::ranges::count(control, field.name) > 0;
    });
    const auto action = scope.expand(plain.at("do")).text();
    const auto add_default = [&](const char* name, const char* value) {
        if (plain.find(name) == nullptr) {
            auto field = plain.at("do");
            field.name = name;
            field.written = value;
            put_member(plain, field);
        }
    };
    const bool of_a_mechanism = action.find('.') != std::string::npos;
    const bool may_name_app =
        needs_app(action) || of_a_mechanism || plain.find("record") != nullptr;
    if (may_name_app && scope.find("app") != nullptr) {
        add_default("app", "{{app}}");
    }
    if (action == "zram") {
        add_default("size", "{{profile.memory.zram.size}}");
    }
    plain = scope.expand(plain);
    if (of_a_mechanism) {
        mechanisms_.check_own_step(plain.at("do"));
    }
    lines_ += counted(encode(read_step(plain)), step);
    if (needs_app(action)) {
        use_app(plain.at("app"), action);
    }
}

void Unroller::use_app(const TomlValue& name, const std::string& action) {
    apps_.check(name);
    if ((action == "switch" || action == "use") && !apps_.is_resident(name.text())) {
        name.fail("'" + action + "' needs an app that stays alive and answers requests, which " +
                  quote_for_message(name.text()) + " does not");
    }
    if (std::ranges::count(apps_used_, name.text()) == 0) {
        apps_used_.push_back(name.text());
    }
}

} // namespace handset::scenario
