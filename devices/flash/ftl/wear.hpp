// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "devices/flash/ftl/superblock_pool.hpp"

namespace handset::flash {

/// The part of the health that the superblocks tell: erase counts, life, and room in the SLC cache.
Health wear_of(const SuperblockPool& pool, const Context& context);

} // namespace handset::flash
