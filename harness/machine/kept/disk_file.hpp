// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "harness/machine/kept/block_set.hpp"
#include "harness/support/files.hpp"

namespace handset {

inline constexpr unsigned disk_format_version = 2;

/// Tells whether blocks that were written over one guest image may lie over another.
struct ImageIdentity {
    std::string name = {};
    std::string system_digest = {};
    std::string apps_digest = {};            ///< of what the image puts in /data
    std::vector<BlockRange> partitions = {}; ///< by PartitionIndex

    bool operator==(const ImageIdentity&) const = default;
};

/// A phone's storage between runs.
struct DiskContents {
    /// Version 1 has only the image's name, and only the blocks that the guest wrote.
    unsigned version = disk_format_version;
    ImageIdentity image = {};
    std::string storage = {}; ///< such as "f2fs over ufs"
    std::string model = {};   ///< the flash's mapping and wear
    /// What the guest wrote, all of /data, and what it takes to read the files of / that changed.
    BlockSet blocks = BlockSet();
    bool system_changed = false;
    std::string system_names = {}; ///< see SystemFooting
};

/// The file of --disk; docs/disks.md gives its format.
class DiskFile {
public:
    /// Throws an InputError if the path cannot be written, or another run is using it.
    explicit DiskFile(std::filesystem::path path);

    /// Gives nothing if there is no file yet. Throws an InputError if it is not a whole disk.
    [[nodiscard]] std::optional<DiskContents> read() const;
    /// Replaces the file in one step. Call it once.
    void write(const DiskContents& disk);
    /// Returns the name of a copy beside the file, which is the same for the same contents.
    [[nodiscard]] std::filesystem::path copy_aside() const;

    [[noreturn]] void refuse(const std::string& reason) const;
    /// A message about this file.
    [[nodiscard]] std::string about(const std::string& text) const;

private:
    std::filesystem::path path_;
    Descriptor lock_;
    AtomicFile replacement_;
};

} // namespace handset
