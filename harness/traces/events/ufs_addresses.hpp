// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <deque>

#include "harness/traces/events/block_event.hpp"

namespace handset::traces {

/// What the LBAs of ufshcd_command count, 512 or 4096 bytes, by the option or by a trace's first
/// events. It warns if they leave that open. Nothing if they have no such command.
std::optional<unsigned> choose_lba_bytes(const std::deque<BlockEvent>& events,
                                         ParseContext& context);

} // namespace handset::traces
