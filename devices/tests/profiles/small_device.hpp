// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string_view>

namespace handset::test {

/// Two dies on one channel, and no other cost, so that times can be worked out on paper: a page
/// takes 65 us to sense and 25 us to cross the channel.
inline constexpr std::string_view two_dies = R"([storage]
interface = "ufs"
capacity = "2 MiB"
queue_depth = 32
fill = 1.0
[storage.nand]
channels = 1
dies_per_channel = 2
blocks_per_plane = 48
pages_per_block = 8
page_size = "4 KiB"
read = "65 us"
program = "600 us"
erase = "3 ms"
channel_rate = "163.84 MB/s"
)";

} // namespace handset::test
