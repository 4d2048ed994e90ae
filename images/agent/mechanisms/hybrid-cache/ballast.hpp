// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>

namespace handset::agent {

/// Locks DRAM for good, until only `bytes` more can be taken from it without reclaim. It stands in
/// for the apps' own memory, and leaves PCM alone.
void leave_free_dram(std::int64_t bytes);

} // namespace handset::agent
