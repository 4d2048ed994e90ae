// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace handset {

/// How a list of kernels names ours.
inline constexpr const char* builtin_kernel = "builtin";

/// One of qemu-plugins/, beyond those that the profile calls for.
struct Plugin {
    std::string name;                        ///< NAME in qemu-plugins/libNAME.so
    std::vector<std::string> arguments = {}; ///< KEY=VALUE

    void fields(auto& visit) {
        visit.required("name", name);
        visit("arguments", arguments);
    }
};

/// What a user may choose about a machine, apart from its profile and seed.
struct MachineOptions {
    std::vector<std::string> packages = {};
    std::filesystem::path kernel = {}; ///< a source tree or an Image; empty for ours
    bool debug_kernel = false;
    std::vector<std::string> kernel_arguments = {};
    bool show_console = false; ///< copy the kernel's messages to standard error
    std::vector<Plugin> plugins = {};
    std::vector<std::string> storage_properties = {}; ///< KEY=VALUE for the QEMU device
    std::vector<std::string> qemu_arguments = {};
    std::optional<std::chrono::duration<double>> timeout = {}; ///< of host time, for each machine
    bool no_snapshots = false;
    std::vector<std::string> tuning = {}; ///< KEY=VALUE of docs/speed.md's switches
    std::filesystem::path disk = {};      ///< where the storage is kept between runs, if anywhere
    std::vector<std::chrono::nanoseconds> power_cuts = {}; ///< one a boot, each from its power-on

    /// Those that bear on a result: all but `timeout`, `no_snapshots` and `tuning`.
    void fields(auto& visit) {
        visit("package", packages);
        visit("kernel", kernel);
        visit("debug_kernel", debug_kernel);
        visit("append", kernel_arguments);
        visit("console", show_console);
        visit("disk", disk);
        visit("cut_power_at_ns", power_cuts);
        visit.if_set("plugins", plugins);
        visit.if_set("storage_properties", storage_properties);
        visit.if_set("qemu_arguments", qemu_arguments);
    }
};

} // namespace handset
