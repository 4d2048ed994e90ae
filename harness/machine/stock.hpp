// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "harness/machine/artefacts.hpp"
#include "harness/machine/job.hpp"

/// An unpatched QEMU has no link: the job goes in the initramfs, and events come on the console.
namespace handset {

/// Writes the disk, and the initramfs with the job in it, into QEMU's working folder.
void write_stock_inputs(const MachineSpec& machine, const Artefacts& artefacts, const Job& job,
                        const std::filesystem::path& folder);

/// Picks the agent's events out from among the kernel's messages.
class ConsoleEventDecoder {
public:
    Events feed(std::string_view bytes);

private:
    MessageDecoder decoder_;
    std::string line_;
};

} // namespace handset
