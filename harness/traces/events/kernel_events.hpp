// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/traces/events/block_event.hpp"
#include "harness/traces/events/fields.hpp"

namespace handset::traces {

/// Whether event_from_fields() knows an event of this name.
bool is_storage_event(std::string_view name);

/// Reads an event of the block layer, or of the UFS or MMC driver, from its fields, under the names
/// that the kernel holds them by or prints. It leaves the time at 0. Nothing if the event is of no
/// interest, or --device leaves it out.
std::optional<BlockEvent> event_from_fields(std::string_view name, const Fields& fields,
                                            std::uint64_t line, ParseContext& context);

} // namespace handset::traces
