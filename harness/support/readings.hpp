// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "base/counter.hpp"
#include "harness/support/json_fwd.hpp"

namespace handset {

/// A value, or a group of named ones in the order in which they came. It carries the counters of
/// the devices and of the guest, so that a new one reaches results with no change here. Ours are
/// looked up by their Counter, and those that the guest names by their name.
class Readings {
public:
    /// A list that a mechanism recorded, as JSON.
    struct List {
        std::string json;
        bool operator==(const List&) const = default;
    };
    using Group = std::vector<Readings>;
    using Value =
        std::variant<Group, std::nullptr_t, bool, std::int64_t, double, std::string, List>;

    struct Name {
        Name(const Counter& counter) : text(counter.name) {}
        Name(const char* name) : text(name) {}
        Name(const std::string& name) : text(name) {}
        std::string_view text;
    };

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] const Value& value() const { return value_; }
    /// None for a single value.
    [[nodiscard]] const Group& members() const;
    /// True of an empty group, which is also what a missing member reads as.
    [[nodiscard]] bool empty() const;
    [[nodiscard]] bool is_number() const;
    /// 0 for anything else: a counter that is not there has counted nothing.
    [[nodiscard]] double number() const;
    [[nodiscard]] std::int64_t whole() const;
    /// Empty for anything else.
    [[nodiscard]] std::string text() const;

    [[nodiscard]] bool has(Name member) const;
    const Readings& operator[](Name member) const;
    /// Adds the member, as an empty group, if it is not there.
    Readings& member(Name member);
    void set(Name member, Value value);
    /// Sets each of the other's members.
    void update(const Readings& other);
    void erase(Name member);
    void drop_zeros();

    /// What each number has gained since an earlier reading.
    [[nodiscard]] Readings since(const Readings& before) const;

    bool operator==(const Readings&) const = default;

private:
    friend void from_json(const Json& json, Readings& readings);

    std::string name_;
    Value value_;
};

void to_json(Json& json, const Readings& readings);
void from_json(const Json& json, Readings& readings);

} // namespace handset
