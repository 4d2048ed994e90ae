// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "harness/machine/disk.hpp"
#include "harness/machine/kept/disk_file.hpp"

namespace handset {

std::vector<BlockRange> partition_blocks(const DiskLayout& layout);

/// The partitions that a disk's blocks were written over.
class GuestImage {
public:
    /// `system` is empty if that partition is not to be had.
    GuestImage(const std::string& name, std::filesystem::path system,
               const std::filesystem::path& data, std::vector<BlockRange> partitions);

    [[nodiscard]] const ImageIdentity& identity() const { return identity_; }
    /// What the image puts in /data, without its blocks of zeros.
    [[nodiscard]] const BlockSet& apps() const { return apps_; }
    /// Adds to a disk that lies over this image all that it needs to do without it.
    void complete(DiskContents& disk) const;

private:
    std::filesystem::path system_;
    BlockSet apps_;
    ImageIdentity identity_;
};

} // namespace handset
