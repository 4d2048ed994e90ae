// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "harness/machine/kept/block_set.hpp"

namespace handset {

/// What the guest's changes to / need of the image under them, to be read where that image is gone.
struct SystemFooting {
    /// All but the data of the files that did not change. Blocks of zeros are left out.
    BlockSet blocks;
    /// What the image has in each folder that changed, which shows what was deleted. Each path is
    /// relative to /, and ends with a zero byte.
    std::string names = {};
};

/// A digest of the inodes of an ext4 image, and so of the size and the place of every file.
std::string digest_of_inodes(const std::filesystem::path& image);

/// `written` are the blocks that the guest wrote over the image. Gives nothing if no file changed.
std::optional<SystemFooting> footing_of(const BlockSet& written,
                                        const std::filesystem::path& image);

} // namespace handset
