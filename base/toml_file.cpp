// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/toml_file.hpp"

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>

#include <fmt/core.h>
#include <toml++/toml.h>

#include "base/spelling.hpp"
#include "base/text_decoder.hpp"

namespace handset {
namespace {

constexpr std::size_t max_toml_depth = 32;
/// toml++ recurses once for each part of a dotted key, and sets no limit of its own.
constexpr std::ptrdiff_t max_dots_in_line = 1000;

std::string member_key(const std::string& table, std::string_view member) {
    return table.empty() ? std::string(member) : fmt::format("{}.{}", table, member);
}

/// Copies toml++'s tree, adding the places and comments that it does not keep.
class TomlDocument {
public:
    TomlDocument(std::string_view text, std::string file_name)
        : text_(text), file_name_(std::move(file_name)) {
        for (std::size_t start = 0; start <= text.size(); start += lines_.back().size() + 1) {
            lines_.push_back(text.substr(start, text.find('\n', start) - start));
            if (std::ranges::count(lines_.back(), '.') > max_dots_in_line) {
                throw InputError(fmt::format("{}:{}: more than {} dots in one line", file_name_,
                                             lines_.size(), max_dots_in_line));
            }
        }
    }

    [[nodiscard]] TomlValue parse() const {
        try {
            TomlValue root;
            copy(toml::parse(text_), root, 0);
            root.where = file_name_;
            root.comment.clear();
            return root;
        } catch (const toml::parse_error& error) {
            const auto line = error.source().begin.line;
            throw InputError(fmt::format("{}:{}: not valid TOML, in {}: {}", file_name_, line,
                                         quote_for_message(line_text(line)), error.description()));
        }
    }

private:
    [[nodiscard]] std::string_view line_text(std::size_t line) const {
        return line >= 1 && line <= lines_.size() ? lines_[line - 1] : std::string_view{};
    }

    [[nodiscard]] std::string comment_after(const toml::source_position& end) const {
        auto rest = line_text(end.line);
        // Columns count characters from 1, and an end is one past the last.
        for (std::size_t column = 1; column < end.column && !rest.empty(); ++column) {
            do {
                rest.remove_prefix(1);
            } while (!rest.empty() && (static_cast<unsigned char>(rest[0]) & 0xc0U) == 0x80U);
        }
        rest = trim(rest);
        return std::string(rest.starts_with('#') ? trim(rest.substr(1)) : "");
    }

    void copy_members(const toml::table& table, TomlValue& value, std::size_t depth) const {
        std::vector<std::pair<const toml::key*, const toml::node*>> members;
        for (const auto& [name, node] : table) {
            members.emplace_back(&name, &node);
        }
        std::ranges::stable_sort(members, [](const auto& left, const auto& right) {
            return left.first->source().begin < right.first->source().begin;
        });
        for (const auto& [name, node] : members) {
            auto& member = value.children.emplace_back();
            member.name = name->str();
            member.key = member_key(value.key, member.name);
            copy(*node, member, depth + 1);
        }
    }

    void copy(const toml::node& node, TomlValue& value, std::size_t depth) const {
        value.where = fmt::format("{}:{}", file_name_, node.source().begin.line);
        value.comment = comment_after(node.source().end);
        if (depth > max_toml_depth) {
            value.fail(fmt::format("is nested more than {} deep", max_toml_depth));
        }
        if (const auto* table = node.as_table()) {
            copy_members(*table, value, depth);
        } else if (const auto* array = node.as_array()) {
            value.kind = TomlValue::Kind::array;
            for (const auto& element : *array) {
                auto& child = value.children.emplace_back();
                child.key = fmt::format("{}[{}]", value.key, value.children.size() - 1);
                copy(element, child, depth + 1);
            }
        } else {
            copy_scalar(node, value);
        }
    }

    static void copy_scalar(const toml::node& node, TomlValue& value) {
        value.kind = TomlValue::Kind::number;
        if (const auto* text = node.as_string()) {
            value.kind = TomlValue::Kind::text;
            value.written = text->get();
        } else if (const auto* boolean = node.as_boolean()) {
            value.kind = TomlValue::Kind::boolean;
            value.written = boolean->get() ? "true" : "false";
        } else if (const auto* integer = node.as_integer()) {
            value.written = std::to_string(integer->get());
        } else if (const auto* real = node.as_floating_point()) {
            value.written = fmt::format("{}", real->get());
        } else {
            value.fail("a date or a time has no use here; put it in quotes if it is text");
        }
    }

    std::string_view text_;
    std::string file_name_;
    std::vector<std::string_view> lines_;
};

void place_override(TomlValue& value, const std::string& key, const std::string& given_by) {
    value.key = key;
    value.where = given_by;
    for (std::size_t index = 0; index < value.children.size(); ++index) {
        auto& child = value.children[index];
        place_override(child,
                       value.kind == TomlValue::Kind::array ? fmt::format("{}[{}]", key, index)
                                                            : member_key(key, child.name),
                       given_by);
    }
}

TomlValue override_value(std::string_view text) {
    TomlValue bare;
    bare.kind = TomlValue::Kind::text;
    bare.written = text;
    try {
        auto parsed = TomlDocument(fmt::format("value = {}", text), "").parse();
        return parsed.children.size() == 1 ? parsed.children.front() : bare;
    } catch (const InputError&) {
        return bare;
    }
}

TomlValue& member_for_writing(TomlValue& table, std::string_view name, const std::string& where) {
    if (table.find(name) != nullptr) {
        return *std::ranges::find(table.children, name, &TomlValue::name);
    }
    auto& member = table.children.emplace_back();
    member.name = name;
    member.key = member_key(table.key, name);
    member.where = where;
    return member;
}

} // namespace

void TomlValue::assign(std::string_view assignment, const std::string& given_by) {
    const auto equals = assignment.find('=');
    auto path = trim(assignment.substr(0, equals));
    if (equals == std::string_view::npos || path.empty() ||
        static_cast<std::size_t>(std::ranges::count(path, '.')) > max_toml_depth) {
        throw InputError(
            fmt::format("{}: {} is not KEY=VALUE", given_by, quote_for_message(assignment)));
    }
    TomlValue* target = this;
    for (auto dot = path.find('.'); dot != std::string_view::npos; dot = path.find('.')) {
        target = &member_for_writing(*target, path.substr(0, dot), given_by);
        path.remove_prefix(dot + 1);
    }
    auto value = override_value(trim(assignment.substr(equals + 1)));
    value.name = path;
    place_override(value, member_key(target->key, path), given_by);
    member_for_writing(*target, path, given_by) = std::move(value);
}

TomlValue parse_toml(std::string_view bytes, const std::string& file_name) {
    if (bytes.size() > max_toml_bytes) {
        throw InputError(fmt::format("{}: larger than the limit of {} MiB for a TOML file",
                                     file_name, max_toml_bytes >> 20U));
    }
    std::string text;
    try {
        TextDecoder decoder;
        decoder.decode(bytes, text);
        decoder.decode({}, text);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", file_name, error.what()));
    }
    return TomlDocument(text, file_name).parse();
}

TomlValue read_toml_file(const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    std::string bytes;
    if (file) {
        bytes.resize(max_toml_bytes + 1);
        file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    }
    if (!file.is_open() || file.bad()) {
        throw InputError(fmt::format("{}: cannot be read: {}", path.string(),
                                     std::generic_category().message(errno)));
    }
    bytes.resize(static_cast<std::size_t>(file.gcount()));
    return parse_toml(bytes, path.string());
}

} // namespace handset
