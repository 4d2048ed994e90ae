// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>

/// A disk image as the blocks in which it differs from another. An empty `base` stands for zeros.
namespace handset {

void write_block_patch(const std::filesystem::path& base, const std::filesystem::path& image,
                       const std::filesystem::path& patch);
/// Writes the image again, as a sparse file.
void apply_block_patch(const std::filesystem::path& base, const std::filesystem::path& patch,
                       const std::filesystem::path& image);

} // namespace handset
