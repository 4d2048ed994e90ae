// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/toml_file.hpp"

namespace handset::scenario {

TomlValue text_value(std::string text);
TomlValue number_value(double number);

/// What {{NAME}} may put in: into one value, and into all of a run's.
inline constexpr std::size_t max_inserted_bytes = std::size_t{8} << 20U;
inline constexpr std::size_t max_expanded_bytes = std::size_t{1} << 30U;

/// The values that {{NAME}} may stand for at one place of a scenario.
class Scope {
public:
    /// `profile` may be null where the phone is not yet known.
    Scope(std::uint64_t seed, const Settings* profile);
    /// An inner scope. Its random numbers follow from the outer one's and from `place` alone, so a
    /// step gets the same ones whatever other steps are run.
    Scope(const Scope& outer, std::string_view place);

    void define(const std::string& name, TomlValue value);
    void define_all(const TomlValue& table);
    /// Null if nothing of that name is defined.
    [[nodiscard]] const TomlValue* find(std::string_view name) const;

    /// Replaces every {{NAME}}, in one pass: the text that is put in is never read again.
    [[nodiscard]] TomlValue expand(const TomlValue& value);
    /// Evaluates a `when` or an `unless`.
    [[nodiscard]] bool holds(const TomlValue& condition);
    void shuffle(std::vector<TomlValue>& items);

private:
    /// How much has been expanded, in bytes of the host's memory.
    struct Work {
        std::size_t in_value = 0;
        std::size_t in_all = 0;
    };

    std::uint64_t draw();
    TomlValue expand_within(const TomlValue& value);
    void charge(const TomlValue& inserted, const TomlValue& place);
    /// Reads from after "{{" to after the matching "}}".
    TomlValue take_reference(std::string_view& rest, const TomlValue& place, int depth);
    TomlValue look_up(const std::string& name, const TomlValue& place);
    [[nodiscard]] std::vector<std::string_view> names() const;

    const Scope* outer_ = nullptr;
    const Settings* profile_;
    std::shared_ptr<Work> work_; ///< shared with the inner scopes
    std::uint64_t stream_;
    std::uint64_t drawn_ = 0;
    std::map<std::string, TomlValue, std::less<>> values_;
};

} // namespace handset::scenario
