// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <functional>

#include "qemu-plugins/plugin.hpp"

namespace handset::plugins {

/// Where one mode's accesses go. The same filter may serve more than one kind.
struct Filters {
    HandsetAccessFilter* read;
    HandsetAccessFilter* write;
    HandsetAccessFilter* fetch;
};

/// What a plugin wants to see. The filters must last as long as QEMU.
struct Probe {
    Filters user;
    Filters kernel;
    /// Keeps to the plugin API even in our QEMU. That is slower, and sees no instruction fetches.
    bool portable = false;
    /// If set, it is called with the number of each HINT from first_free_hint on that runs.
    std::function<void(unsigned)> on_hint;
};

/// The last two HINT instructions do nothing on any core, so that a guest can signal with them.
inline constexpr unsigned first_free_hint = 126;

/// Instruments all code from now on. A plugin calls it once. Callbacks never run side by side.
void attach(qemu_plugin_id_t id, Probe probe);

} // namespace handset::plugins
