// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "base/settings.hpp"

namespace handset {

inline constexpr int profile_format_version = 1;
inline constexpr std::size_t max_extends_depth = 16;

/// How far a value can be trusted. `given` is a value that carries no mark.
enum class Basis { given, published, fitted, assumed };

std::string_view to_string(Basis basis);

/// Where a value comes from.
struct Origin {
    Basis basis = Basis::given;
    std::string source;  ///< the publication, the measurement or the reason
    std::string where;   ///< "FILE:LINE" or "--set"
    std::string written; ///< the value as it was written, with its unit
};

/// Cores of one speed.
struct Cluster {
    std::string name;
    unsigned cores = 0;
    double clock_hz = 0;
    double instructions_per_cycle = 0;

    /// Millions of instructions a second, for each core.
    [[nodiscard]] std::uint32_t mips() const;
};

/// A device, with `extends` and overrides resolved and every value checked by its model.
struct Profile {
    std::string name; ///< the built-in name or the path, as the user gave it
    std::string description;
    Settings settings;
    std::vector<Cluster> clusters; ///< slowest first; empty in a profile that is only for replay
    std::map<std::string, Origin, std::less<>> origins;

    /// A key's value, or else its default.
    [[nodiscard]] std::string text(std::string_view key) const;
    [[nodiscard]] double number(std::string_view key) const;
    /// Each core's speed, slowest first.
    [[nodiscard]] std::vector<std::uint32_t> core_mips() const;
    /// Throws an InputError unless a guest can boot with the profile's cores, RAM and capacity.
    void require_bootable() const;
    /// Throws a model's refusal again, with the file and line that set the key.
    [[noreturn]] void refuse(const SettingError& error) const;
};

/// Loads a built-in profile or a file. Each override is "KEY=VALUE". Throws InputError.
Profile load_profile(const std::string& name_or_path,
                     const std::vector<std::string>& overrides = {});

struct TomlValue;
/// As load_profile, for a file that is already parsed.
Profile profile_from_toml(const TomlValue& file, const std::string& name,
                          const std::vector<std::string>& overrides = {});

/// The two halves of load_profile: what the files say, which need not be a whole device yet; and
/// that with the overrides, checked by the models.
Profile read_profile(const std::string& name_or_path);
Profile read_profile(const TomlValue& file, const std::string& name);
Profile overridden(Profile profile, const std::vector<std::string>& overrides);

/// The profile as a TOML file that stands alone, each value with its mark and source.
std::string to_toml(const Profile& profile);

/// devices/profiles in the checkout that HANDSET_ROOT names.
std::filesystem::path builtin_profile_folder();
std::vector<std::string> builtin_profile_names();

/// Every key that a profile may set.
const std::vector<Key>& profile_keys();
/// Null if there is no such key.
const Key* find_profile_key(std::string_view name);
/// Empty where a cost that is left out is zero, or a part absent.
std::string default_in_words(const Key& key);

} // namespace handset
