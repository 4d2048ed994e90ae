// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace CLI { // NOLINT(readability-identifier-naming): CLI11's name
class App;
class Option;
} // namespace CLI

/// A thin layer over CLI11, whose header takes too long to compile for every command to include it.
namespace handset::cli {

/// These turn an argument into a value, or throw an InputError that says what was expected.
void parse_argument(const std::string& text, std::string& value);
void parse_argument(const std::string& text, std::filesystem::path& value);
void parse_argument(const std::string& text, unsigned& value);
void parse_argument(const std::string& text, std::uint64_t& value);
void parse_argument(const std::string& text, double& value); ///< finite and not negative

template <typename Value>
void parse_argument(const std::string& text, std::optional<Value>& value) {
    parse_argument(text, value.emplace());
}

template <typename Value>
void parse_argument(const std::string& text, std::vector<Value>& values) {
    parse_argument(text, values.emplace_back());
}

template <typename Value>
inline constexpr bool repeatable = false;
template <typename Value>
inline constexpr bool repeatable<std::vector<Value>> = true;

class Option {
public:
    explicit Option(CLI::Option* option) : option_(option) {}

    Option& required();
    Option& choices(const std::vector<std::string>& names);

private:
    CLI::Option* option_;
};

class Command {
public:
    using Parser = std::function<void(const std::string&)>;

    explicit Command(CLI::App* app) : app_(app) {}

    /// Makes an object that lives as long as the command, for its options to be stored in.
    template <typename State>
    State& state() {
        auto made = std::make_shared<State>();
        states_.push_back(made);
        return *made;
    }

    /// `usage` is as in the help: "--profile P", "-o,--output FILE", or "TRACE" for a positional
    /// argument. An option that is stored in a vector may be repeated.
    template <typename Value>
    Option option(const std::string& usage, Value& value, const std::string& help) {
        return parsed_option(
            usage, [&value](const std::string& text) { parse_argument(text, value); }, help,
            repeatable<Value>);
    }

    Option parsed_option(const std::string& usage, Parser parser, const std::string& help,
                         bool repeats = false);
    void flag(const std::string& name, bool& value, const std::string& help);
    /// Takes the words after "--" as they are.
    void trailing(const std::string& name, std::vector<std::string>& words,
                  const std::string& help);
    /// The action returns the exit status.
    void on_run(std::function<int()> action) { action_ = std::move(action); }

private:
    friend class Program;

    CLI::App* app_;
    std::vector<std::shared_ptr<void>> states_;
    std::vector<std::string>* trailing_ = nullptr;
    std::function<int()> action_;
};

class Program {
public:
    Program(const std::string& name, const std::string& summary);
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;
    ~Program();

    Command& add_command(const std::string& name, const std::string& summary);
    /// Runs the command that the arguments name. Bad arguments throw an InputError.
    int run(std::vector<std::string> arguments);

private:
    [[nodiscard]] Command& find_command(const std::string& name) const;

    std::unique_ptr<CLI::App> app_;
    std::vector<std::unique_ptr<Command>> commands_;
};

} // namespace handset::cli
