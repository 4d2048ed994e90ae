// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "devices/profiles/profile.hpp"

namespace handset {

/// Of scenario, app and mechanism files.
inline constexpr int scenario_format_version = 1;

/// What to run on a phone.
struct Workload {
    std::string scenario = "launch";    ///< a built-in name, or the path of a TOML file
    std::vector<std::string> apps = {}; ///< built-in ones or shell commands, or else its own
    std::vector<std::string> with = {}; ///< mechanisms, one name each; "none" adds nothing
    /// "NAME=VALUE" for a parameter of the scenario, "MECHANISM.NAME=VALUE" for a mechanism's
    /// setting.
    std::vector<std::string> parameters = {};
    std::uint64_t seed = 1;
    std::optional<std::string> text = {}; ///< stands in for the scenario's file
};

/// A scenario with its apps, mechanisms and parameters, all read and checked.
class Scenario {
public:
    /// Throws InputError.
    explicit Scenario(const Workload& workload);

    [[nodiscard]] const std::string& description() const;
    [[nodiscard]] bool is_builtin() const;
    /// Its file, with no comments and in one layout.
    [[nodiscard]] std::string text() const;
    /// The value of {{apps}}.
    [[nodiscard]] std::vector<std::string> listed_apps() const;
    /// "KEY=VALUE" for load_profile, to go before the user's own overrides.
    [[nodiscard]] std::vector<std::string> profile_overrides() const;
    /// Debian packages that it needs beyond the base image.
    [[nodiscard]] std::vector<std::string> packages() const;

    /// The stages that follow boot_stage(), each a stream of steps. The last holds the measured
    /// steps; the machine is worth saving after any other.
    [[nodiscard]] std::vector<std::string> stages(const Profile& profile) const;

    struct Parts;

private:
    std::shared_ptr<const Parts> parts_;
};

/// Stage 0 of every job: mounts the file systems.
std::string boot_stage(const Profile& profile);

/// The steps, between the marks that enclose all of a result's figures.
std::string measured(const std::string& steps);

/// The steps that turn mechanisms on, for a job that is not a scenario. Throws InputError.
std::string mechanism_steps(const std::vector<std::string>& with,
                            const std::vector<std::string>& parameters, const Profile& profile);

/// Whether the parameter is a mechanism's, and none of `with` takes it.
bool is_idle(const std::string& parameter, const std::vector<std::string>& with);

/// Of the built-in apps and mechanisms.
std::string catalogue_digest();

std::vector<std::string> builtin_scenario_names();
std::vector<std::string> builtin_app_names();
std::vector<std::string> mechanism_names();

} // namespace handset
