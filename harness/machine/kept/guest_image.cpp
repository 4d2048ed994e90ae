// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/kept/guest_image.hpp"

#include "harness/machine/kept/system_image.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

std::string digest_of_blocks(const BlockSet& blocks) {
    std::string saved;
    blocks.save([&saved](std::string_view piece) { saved += piece; });
    return digest({saved});
}

void lay_under(BlockSet& disk, BlockRange partition, BlockSet lower) {
    lower.put(0, disk.slice({partition.first, lower.size()}));
    disk.put(partition.first, lower);
}

} // namespace

std::vector<BlockRange> partition_blocks(const DiskLayout& layout) {
    std::vector<BlockRange> ranges;
    for (const auto& extent : layout.partitions()) {
        ranges.push_back({extent.offset / disk_block_bytes, extent.bytes / disk_block_bytes});
    }
    return ranges;
}

GuestImage::GuestImage(const std::string& name, std::filesystem::path system,
                       const std::filesystem::path& data, std::vector<BlockRange> partitions)
    : system_(std::move(system)), apps_(BlockSet::of_image(FilePart(data)).without_zeros()),
      // The name stands for the packages' versions, but not for the recipe that laid them out.
      identity_{name, system_.empty() ? "unknown" : digest_of_inodes(system_),
                digest_of_blocks(apps_), std::move(partitions)} {}

void GuestImage::complete(DiskContents& disk) const {
    disk.version = disk_format_version;
    disk.image = identity_;
    auto data = BlockSet::zeros(apps_.size());
    data.put(0, apps_);
    lay_under(disk.blocks, identity_.partitions.at(data_partition), std::move(data));

    const auto system = identity_.partitions.at(system_partition);
    auto footing = system_.empty() ? std::nullopt : footing_of(disk.blocks.slice(system), system_);
    disk.system_changed = footing.has_value();
    if (footing) {
        lay_under(disk.blocks, system, std::move(footing->blocks));
        disk.system_names = std::move(footing->names);
    }
}

} // namespace handset
