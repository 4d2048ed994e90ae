// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "harness/machine/artefacts.hpp"

namespace handset {

/// QEMU writes the guest's events and its console to these descriptors of its own.
inline constexpr int events_descriptor = 3;
inline constexpr int console_descriptor = 4;

/// This is in QEMU's working folder, beside the stages.
inline constexpr const char* restored_snapshot = "restore";

/// The command names the files of a run relative to its working folder, so that equal machines
/// have equal commands.
std::vector<std::string> qemu_command(const MachineSpec& machine, const Artefacts& artefacts,
                                      bool restoring = false);

/// Throws an InputError if QEMU would find no room in the RAM for this kernel.
void require_room_for_kernel(const MachineSpec& machine, const Artefacts& artefacts);

/// The files that the command reads from its working folder, by name, apart from the job.
std::map<std::string, std::string> qemu_input_files(const MachineSpec& machine,
                                                    const Artefacts& artefacts);

} // namespace handset
