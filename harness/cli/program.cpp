// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/cli/program.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <charconv>
#include <cmath>
#include <iostream>

#include "base/errors.hpp"

namespace handset::cli {
namespace {

template <typename Number>
void parse_number(const std::string& text, Number& value, const std::string& expected) {
    const char* const last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data(), last, value);
    if (error == std::errc::result_out_of_range) {
        throw InputError("'" + text + "' is too large");
    }
    if (error != std::errc{} || end != last || text.starts_with('-') || !std::isfinite(value)) {
        throw InputError("'" + text + "' is not " + expected + " of 0 or more");
    }
}

} // namespace

void parse_argument(const std::string& text, std::string& value) {
    value = text;
}

void parse_argument(const std::string& text, std::filesystem::path& value) {
    if (text.empty()) {
        throw InputError("the path is empty");
    }
    value = text;
}

void parse_argument(const std::string& text, unsigned& value) {
    parse_number(text, value, "a whole number");
}

void parse_argument(const std::string& text, std::uint64_t& value) {
    parse_number(text, value, "a whole number");
}

void parse_argument(const std::string& text, double& value) {
    parse_number(text, value, "a number");
}

Option& Option::required() {
    option_->required();
    return *this;
}

Option& Option::choices(const std::vector<std::string>& names) {
    option_->check(CLI::IsMember(names));
    return *this;
}

Option Command::parsed_option(const std::string& usage, Parser parser, const std::string& help,
                              bool repeats) {
    const auto space = usage.find(' ');
    const auto name = usage.substr(0, space);
    auto parse_each = [name, parser = std::move(parser)](const CLI::results_t& texts) {
        try {
            std::for_each(texts.begin(), texts.end(), parser);
        } catch (const InputError& error) {
            throw InputError(name + ": " + error.what());
        }
        return true;
    };
    auto* option = app_->add_option(name, CLI::callback_t(std::move(parse_each)), help);
    option->type_name(space == std::string::npos ? "" : usage.substr(space + 1));
    if (repeats && option->get_positional()) {
        option->expected(1, -1)->allow_extra_args();
    } else if (repeats) {
        option->take_all();
    }
    return Option(option);
}

void Command::flag(const std::string& name, bool& value, const std::string& help) {
    app_->add_flag_callback(
        name, [&value] { value = true; }, help);
}

void Command::trailing(const std::string& name, std::vector<std::string>& words,
                       const std::string& help) {
    trailing_ = &words;
    app_->footer("After --:\n  " + name + " ...  " + help);
}

Program::Program(const std::string& name, const std::string& summary)
    : app_(std::make_unique<CLI::App>(summary, name)) {
    app_->require_subcommand(1);
}

Program::~Program() = default;

Command& Program::add_command(const std::string& name, const std::string& summary) {
    auto* app = app_->add_subcommand(name, summary)->group("Commands");
    return *commands_.emplace_back(std::make_unique<Command>(app));
}

Command& Program::find_command(const std::string& name) const {
    std::string names;
    for (const auto& command : commands_) {
        if (command->app_->get_name() == name) {
            return *command;
        }
        names += (names.empty() ? "" : ", ") + command->app_->get_name();
    }
    throw InputError("'" + name + "' is not a command; the commands are " + names);
}

int Program::run(std::vector<std::string> arguments) {
    if (arguments.empty()) {
        std::cerr << app_->help();
        throw InputError("name a command");
    }
    const auto name = arguments.front();
    if (name == "--help" || name == "-h" || name == "help") {
        std::cout << (arguments.size() > 1 ? find_command(arguments[1]).app_->help(app_->get_name())
                                           : app_->help());
        return 0;
    }
    auto& command = find_command(name);
    const auto dashes = std::find(arguments.begin(), arguments.end(), "--");
    if (command.trailing_ != nullptr && dashes != arguments.end()) {
        command.trailing_->assign(dashes + 1, arguments.end());
        arguments.erase(dashes, arguments.end());
    }
    std::reverse(arguments.begin(), arguments.end()); // CLI11 takes them from the back.
    try {
        app_->parse(arguments);
    } catch (const CLI::CallForHelp&) {
        std::cout << app_->help();
        return 0;
    } catch (const CLI::ParseError& error) {
        throw InputError(std::string(error.what()) + "\nSee '" + app_->get_name() + " " + name +
                         " --help'.");
    }
    return command.action_();
}

} // namespace handset::cli
