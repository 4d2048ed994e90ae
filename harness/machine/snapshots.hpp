// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace handset {

/// Part of every snapshot's key, so that one in another format is never looked at.
inline constexpr int snapshot_format_version = 1;

/// Saved machines, one folder each. Several processes may use it at once: a folder comes and goes
/// by one rename, and a run reads it through hard links of its own.
class SnapshotCache {
public:
    /// In handset's cache, and as large as HANDSET_SNAPSHOT_LIMIT says.
    SnapshotCache();
    SnapshotCache(std::filesystem::path folder, std::uint64_t limit_bytes);

    [[nodiscard]] bool contains(const std::string& key) const { return exists(folder_ / key); }
    /// Makes `destination`, on the same file system, a copy of the snapshot if there is one.
    [[nodiscard]] bool check_out(const std::string& key,
                                 const std::filesystem::path& destination) const;
    /// Whether a snapshot of this size may be saved without crowding the disk.
    [[nodiscard]] bool has_room_for(std::uint64_t bytes) const;
    /// Moves the folder in, and drops the least recently used snapshots that exceed the limit.
    void add(const std::string& key, const std::filesystem::path& saved) const;
    void drop(const std::string& key) const;

private:
    std::filesystem::path folder_;
    std::uint64_t limit_bytes_;
};

} // namespace handset
