// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace handset {

/// One of qemu-plugins/, beyond those that the profile calls for.
struct Plugin {
    std::string name;                        ///< NAME in qemu-plugins/libNAME.so
    std::vector<std::string> arguments = {}; ///< KEY=VALUE
};

/// What a user may choose about a machine, apart from its profile and seed.
struct MachineOptions {
    std::vector<std::string> packages = {};
    std::filesystem::path kernel = {}; ///< a source tree or an Image; empty for ours
    bool debug_kernel = false;
    std::vector<std::string> kernel_arguments = {};
    std::vector<Plugin> plugins = {};
    std::optional<std::chrono::duration<double>> timeout = {}; ///< of host time, for each machine
    bool no_snapshots = false;
};

} // namespace handset
