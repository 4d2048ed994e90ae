// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>

#include "devices/profiles/profile.hpp"
#include "harness/machine/options.hpp"

namespace handset {

/// Where the machine waits for gdb.
struct DebugStub {
    std::filesystem::path socket = {}; ///< used unless there is a port
    std::optional<unsigned> port = {}; ///< on loopback
    std::optional<std::chrono::nanoseconds> break_at = {};
};

/// All that decides which machine is built.
struct MachineSpec {
    Profile profile;
    std::uint64_t seed = 1;
    MachineOptions options = {};
    bool timeline = false;
    /// The console is our terminal, and virtual time keeps to the host's.
    bool interactive = false;
    std::optional<DebugStub> debug_stub = {};
};

} // namespace handset
