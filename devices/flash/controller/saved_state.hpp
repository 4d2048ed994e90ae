// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "devices/flash/controller/controller.hpp"

namespace handset::flash {

/// The stored form: a magic word, the version, the kind of state, the settings that its shape
/// depends on, the state, and a checksum of all that.
std::vector<std::uint8_t> save_state(Controller& controller, State state);

/// Throws an InputError that says why the bytes are refused.
std::unique_ptr<Controller> load_state(const Config& config, std::uint64_t seed, State state,
                                       std::span<const std::uint8_t> bytes);

} // namespace handset::flash
