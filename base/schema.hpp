// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// A type that is stored or sent lists its members once, for reading and for writing:
///
///     void fields(auto& visit) {
///         visit("seed", seed);          // always written; keeps its default if it is not there
///         visit.required("app", app);   // always written, and must be there
///         visit.if_set("link", link);   // left out if it is empty or false
///         visit.others(rest);           // every member that was not named above
///     }
///
/// An empty std::optional is null, a duration is its count, and an enum is its word in the array
/// that `names_of(Enum)` returns. base/schema_json.hpp does the converting.
namespace handset {

/// A table that only its reader knows the meaning of, as one line of JSON.
struct OpenTable {
    std::string json = "{}";

    [[nodiscard]] bool empty() const { return json == "{}"; }
    bool operator==(const OpenTable&) const = default;
};

/// A value whose type says more than its JSON does.
template <typename Value, typename Tag>
struct Tagged {
    Value value = {};
};

/// Values by name, in the order in which they were added.
template <typename Value>
class Named {
public:
    using key_type = std::string;
    using mapped_type = Value;

    [[nodiscard]] const Value* find(std::string_view name) const {
        const auto found = std::find_if(entries_.begin(), entries_.end(),
                                        [name](const auto& entry) { return entry.first == name; });
        return found == entries_.end() ? nullptr : &found->second;
    }

    /// Adds the name if it is new.
    Value& operator[](std::string_view name) {
        const auto* found = find(name);
        return found != nullptr ? const_cast<Value&>(*found)
                                : entries_.emplace_back(name, Value{}).second;
    }

    [[nodiscard]] auto begin() const { return entries_.begin(); }
    [[nodiscard]] auto end() const { return entries_.end(); }
    [[nodiscard]] bool empty() const { return entries_.empty(); }
    [[nodiscard]] std::size_t size() const { return entries_.size(); }
    bool operator==(const Named&) const = default;

private:
    std::vector<std::pair<std::string, Value>> entries_;
};

} // namespace handset
