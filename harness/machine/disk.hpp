// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "devices/profiles/profile.hpp"

namespace handset {

enum PartitionIndex { system_partition, data_partition, scratch_partition, swap_partition };

/// Where the partitions lie on the phone's flash. By number they are system, data, scratch and
/// swap; by place, system and scratch come first, so that the filled part of the flash has both.
class DiskLayout {
public:
    struct Extent {
        std::uint64_t offset = 0;
        std::uint64_t bytes = 0;
        std::filesystem::path file = {}; ///< empty if it reads as zeros
    };

    /// Throws an InputError if the profile's capacity is too small.
    DiskLayout(const Profile& profile, const std::filesystem::path& system_image,
               const std::filesystem::path& data_image);

    [[nodiscard]] const std::vector<Extent>& partitions() const { return partitions_; }
    /// The profile's settings, with storage.fill raised as far as the end of scratch.
    [[nodiscard]] Settings filled(Settings settings) const;
    [[nodiscard]] std::string master_boot_record(std::uint64_t sector_bytes) const;
    /// The text of the storage device's `layout` file.
    [[nodiscard]] std::string describe(const std::filesystem::path& boot_record) const;
    /// The whole disk as one sparse file, for a device that knows no layout.
    void write_image(const std::filesystem::path& path) const;

private:
    std::uint64_t capacity_;
    std::vector<Extent> partitions_;
};

std::string master_boot_record(const std::vector<DiskLayout::Extent>& partitions,
                               std::uint64_t sector_bytes);

} // namespace handset
