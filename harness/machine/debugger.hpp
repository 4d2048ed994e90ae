// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/machine/artefacts.hpp"

namespace handset {

/// The gdb command that loads the kernel's symbols and lx- helpers, and connects to the stub.
std::vector<std::string> gdb_command(const DebugStub& stub, const Artefacts& artefacts);

/// Lets the machine run on by itself, whatever state a debugger left it in. Returns false if it has
/// ended.
bool release_machine(const DebugStub& stub);

} // namespace handset
