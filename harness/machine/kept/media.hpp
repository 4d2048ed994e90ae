// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "harness/machine/kept/block_set.hpp"

namespace handset {

/// The storage device reads and writes its media as a folder: the flash model's mapping and wear,
/// and the blocks that lie over the guest's image.
void write_media(const std::filesystem::path& folder, std::string_view model,
                 const BlockSet& blocks);
[[nodiscard]] bool has_media(const std::filesystem::path& folder);
[[nodiscard]] std::string read_media_model(const std::filesystem::path& folder);
[[nodiscard]] BlockSet read_media_blocks(const std::filesystem::path& folder);

} // namespace handset
