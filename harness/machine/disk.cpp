// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/disk.hpp"

#include <algorithm>

#include "harness/support/files.hpp"
#include "harness/support/process.hpp"

namespace handset {
namespace {

constexpr std::uint64_t partition_alignment = 4 << 20;
constexpr std::uint64_t scratch_bytes = 2ULL << 30;
constexpr std::uint64_t largest_swap_bytes = 2ULL << 30;
constexpr std::uint64_t boot_record_bytes = 512;

std::uint64_t next_partition_offset(const DiskLayout::Extent& previous) {
    const auto end = previous.offset + previous.bytes;
    return (end + partition_alignment - 1) / partition_alignment * partition_alignment;
}

void put_little_endian(std::string& record, std::size_t offset, std::uint32_t value) {
    for (std::size_t byte = 0; byte < sizeof value; ++byte) {
        record.at(offset + byte) = static_cast<char>(value >> (8 * byte));
    }
}

} // namespace

DiskLayout::DiskLayout(const Profile& profile, const std::filesystem::path& system_image,
                       const std::filesystem::path& data_image)
    : capacity_(profile.settings.whole("storage.capacity")) {
    const Extent system{partition_alignment, file_size(system_image), system_image};
    const Extent scratch{next_partition_offset(system), scratch_bytes};
    const Extent data{next_partition_offset(scratch), file_size(data_image), data_image};
    partitions_ = {system, data, scratch};
    const auto used = next_partition_offset(data);
    const auto usable = capacity_ / partition_alignment * partition_alignment;
    if (usable < used) {
        profile.refuse(SettingError("storage.capacity",
                                    "a guest needs at least " + std::to_string(used >> 20) +
                                        " MiB, for its system, /data and /dev/scratch"));
    }
    if (usable > used) {
        partitions_.push_back({used, std::min(usable - used, largest_swap_bytes)});
    }
}

Settings DiskLayout::filled(Settings settings) const {
    const auto written = next_partition_offset(partitions_[scratch_partition]);
    const double share = static_cast<double>(written) / static_cast<double>(capacity_);
    settings.set("storage.fill", std::max(settings.number("storage.fill"), share));
    return settings;
}

std::string master_boot_record(const std::vector<DiskLayout::Extent>& partitions,
                               std::uint64_t sector_bytes) {
    constexpr std::size_t first_entry = 446;
    constexpr std::size_t entry_bytes = 16;
    constexpr char linux_type = '\x83';
    constexpr char swap_type = '\x82';
    std::string record(boot_record_bytes - 2, '\0');
    for (std::size_t index = 0; index < partitions.size(); ++index) {
        const auto entry = first_entry + index * entry_bytes;
        record[entry + 4] = index == swap_partition ? swap_type : linux_type;
        put_little_endian(record, entry + 8, partitions[index].offset / sector_bytes);
        put_little_endian(record, entry + 12, partitions[index].bytes / sector_bytes);
    }
    return record + "\x55\xaa";
}

std::string DiskLayout::master_boot_record(std::uint64_t sector_bytes) const {
    return handset::master_boot_record(partitions_, sector_bytes);
}

std::string DiskLayout::describe(const std::filesystem::path& boot_record) const {
    std::string lines;
    for (const auto& [offset, bytes, file] :
         {Extent{0, boot_record_bytes, boot_record}, partitions_[system_partition],
          partitions_[data_partition]}) {
        lines += std::to_string(offset) + ' ' + std::to_string(bytes) + ' ' + file.string() + '\n';
    }
    return lines;
}

void DiskLayout::write_image(const std::filesystem::path& path) const {
    write_file(path, master_boot_record(boot_record_bytes));
    resize_file(path, capacity_ / partition_alignment * partition_alignment);
    for (const auto& extent : {partitions_[system_partition], partitions_[data_partition]}) {
        const auto copied = capture(
            {{"dd", "if=" + extent.file.string(), "of=" + path.string(), "bs=1M",
              "conv=sparse,notrunc", "oflag=seek_bytes", "seek=" + std::to_string(extent.offset)}});
        if (copied.status != 0) {
            throw std::runtime_error(copied.errors);
        }
    }
}

} // namespace handset
