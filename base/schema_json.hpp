// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cmath>
#include <filesystem>
#include <limits>
#include <optional>
#include <stdexcept>
#include <tuple>
#include <variant>

#include "base/schema.hpp"

/// Converts the types of base/schema.hpp to and from either of nlohmann's JSON types. A type with
/// no `fields` is left to its own to_json() and from_json().
namespace handset::schema {

/// A document is not of the type that it was read as.
class Mismatch : public std::runtime_error {
public:
    explicit Mismatch(const std::string& reason, const std::string& path = {})
        : runtime_error(path.empty() ? reason : path + ": " + reason), reason_(reason),
          path_(path) {}

    /// The same fault, as seen from the object or the array that holds the faulty value.
    [[nodiscard]] Mismatch within(const std::string& member) const {
        return Mismatch(reason_, member + (path_.empty() || path_[0] == '[' ? "" : ".") + path_);
    }

private:
    std::string reason_;
    std::string path_;
};

template <typename Type, template <typename...> typename Template>
inline constexpr bool is_a = false;
template <template <typename...> typename Template, typename... Arguments>
inline constexpr bool is_a<Template<Arguments...>, Template> = true;

template <typename Type>
concept Keyed = requires {
    typename Type::mapped_type;
};

template <typename Json>
class Writer;
template <typename Type, typename Json>
concept HasFields = requires(Type& value, Writer<Json>& writer) {
    value.fields(writer);
};

template <typename Type>
bool is_unset(const Type& value) {
    if constexpr (requires { value.empty(); }) {
        return value.empty();
    } else {
        return !value;
    }
}

template <typename Json, typename Type>
Json write(const Type& value) {
    if constexpr (std::is_same_v<Type, OpenTable>) {
        return Json::parse(value.json);
    } else if constexpr (std::is_enum_v<Type>) {
        return names_of(value).at(static_cast<std::size_t>(value));
    } else if constexpr (std::is_same_v<Type, std::filesystem::path>) {
        return value.string();
    } else if constexpr (is_a<Type, std::chrono::duration>) {
        return value.count();
    } else if constexpr (is_a<Type, Tagged>) {
        return write<Json>(value.value);
    } else if constexpr (is_a<Type, std::optional>) {
        return value ? write<Json>(*value) : Json();
    } else if constexpr (is_a<Type, std::vector>) {
        auto array = Json::array();
        for (const auto& item : value) {
            array.push_back(write<Json>(item));
        }
        return array;
    } else if constexpr (Keyed<Type> || HasFields<Type, Json>) {
        Writer<Json> writer;
        if constexpr (Keyed<Type>) {
            writer.others(value);
        } else {
            const_cast<Type&>(value).fields(writer);
        }
        return std::move(writer.object);
    } else {
        return Json(value);
    }
}

template <typename Json>
class Writer {
public:
    void operator()(const char* name, const auto& member) { object[name] = write<Json>(member); }
    void required(const char* name, const auto& member) { (*this)(name, member); }

    void if_set(const char* name, const auto& member) {
        if (!is_unset(member)) {
            (*this)(name, member);
        }
    }

    template <typename Members>
    void others(const Members& members) {
        if constexpr (Keyed<Members>) {
            for (const auto& [name, member] : members) {
                object[name] = write<Json>(member);
            }
        } else {
            object.update(write<Json>(members));
        }
    }

    Json object = Json::object();
};

template <typename Json>
class Reader;

inline void expect(bool holds, const char* what) {
    if (!holds) {
        throw Mismatch(std::string("must be ") + what);
    }
}

/// Other programs may have saved 3 as 3.0.
template <typename Number, typename Json>
Number read_number(const Json& json) {
    expect(json.is_number(), "a number");
    if constexpr (std::is_integral_v<Number>) {
        using Limits = std::numeric_limits<Number>;
        const auto real = json.template get<double>();
        const auto most = static_cast<double>(Limits::max());
        expect(real == std::floor(real) && real >= static_cast<double>(Limits::min()) &&
                   (json.is_number_float() ? real < most : real <= most),
               "a whole number within its range");
    }
    return json.template get<Number>();
}

template <typename Json, typename Type>
void read_member(const Json& json, Type& value, const std::string& name);

template <typename Json, typename Type>
void read(const Json& json, Type& value) {
    if constexpr (std::is_same_v<Type, OpenTable>) {
        expect(json.is_object(), "a table");
        value.json = json.dump(-1, ' ', false, Json::error_handler_t::replace);
    } else if constexpr (std::is_enum_v<Type>) {
        const auto names = names_of(value);
        const auto found = std::find(names.begin(), names.end(), json);
        expect(found != names.end(), "one of its known words");
        value = static_cast<Type>(found - names.begin());
    } else if constexpr (std::is_same_v<Type, std::string> ||
                         std::is_same_v<Type, std::filesystem::path>) {
        expect(json.is_string(), "text");
        value = json.template get<std::string>();
    } else if constexpr (std::is_same_v<Type, bool>) {
        expect(json.is_boolean(), "true or false");
        value = json.template get<bool>();
    } else if constexpr (std::is_arithmetic_v<Type>) {
        value = read_number<Type>(json);
    } else if constexpr (is_a<Type, std::chrono::duration>) {
        value = Type(read_number<typename Type::rep>(json));
    } else if constexpr (is_a<Type, Tagged>) {
        read(json, value.value);
    } else if constexpr (is_a<Type, std::optional>) {
        json.is_null() ? value.reset() : read(json, value.emplace());
    } else if constexpr (is_a<Type, std::vector>) {
        expect(json.is_array(), "a list");
        value.assign(json.size(), {});
        for (std::size_t index = 0; index < value.size(); ++index) {
            read_member(json[index], value[index], '[' + std::to_string(index) + ']');
        }
    } else if constexpr (Keyed<Type> || HasFields<Type, Json>) {
        Reader<Json> reader(json);
        if constexpr (Keyed<Type>) {
            reader.others(value);
        } else {
            value.fields(reader);
        }
    } else {
        json.get_to(value);
    }
}

template <typename Json, typename Type>
void read_member(const Json& json, Type& value, const std::string& name) {
    try {
        read(json, value);
    } catch (const Mismatch& mismatch) {
        throw mismatch.within(name);
    } catch (const typename Json::exception&) {
        throw Mismatch("has the wrong form", name);
    }
}

/// Passes over the members that it does not know, since a format may gain some within a version.
template <typename Json>
class Reader {
public:
    explicit Reader(const Json& object) : object_(object) { expect(object.is_object(), "a table"); }

    void operator()(const char* name, auto& member) {
        named_.emplace_back(name);
        if (const auto found = object_.find(name); found != object_.end()) {
            read_member(*found, member, name);
        }
    }

    void if_set(const char* name, auto& member) { (*this)(name, member); }

    void required(const char* name, auto& member) {
        if (!object_.contains(name)) {
            throw Mismatch("is missing", name);
        }
        (*this)(name, member);
    }

    template <typename Members>
    void others(Members& members) {
        auto rest = Json::object();
        for (auto member = object_.begin(); member != object_.end(); ++member) {
            if (std::find(named_.begin(), named_.end(), member.key()) != named_.end()) {
                continue;
            }
            if constexpr (Keyed<Members>) {
                read_member(*member, members[member.key()], member.key());
            } else {
                rest[member.key()] = *member;
            }
        }
        if constexpr (!Keyed<Members>) {
            read(rest, members);
        }
    }

private:
    const Json& object_;
    std::vector<std::string_view> named_;
};

/// Each alternative has a `name`, which the member `tag` of the object holds.
template <typename Json, typename... Kinds>
Json write_tagged(const char* tag, const std::variant<Kinds...>& value) {
    Writer<Json> writer;
    std::visit(
        [&](const auto& kind) {
            writer.object[tag] = kind.name;
            const_cast<std::remove_cvref_t<decltype(kind)>&>(kind).fields(writer);
        },
        value);
    return std::move(writer.object);
}

/// Returns false if no alternative has the name.
template <typename Json, typename... Kinds>
bool read_tagged(const Json& json, std::string_view name, std::variant<Kinds...>& value) {
    return ((name == Kinds::name && (read(json, value.template emplace<Kinds>()), true)) || ...);
}

} // namespace handset::schema
