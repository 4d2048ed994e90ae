// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/support/files.hpp"

namespace handset {

struct Run;

/// Writes the run in Chrome's trace format, which Perfetto opens: the timed steps, the guest's
/// scheduling and faults, and the flash's dies, all in virtual time.
void write_trace(const Run& run, AtomicFile& file);

} // namespace handset
