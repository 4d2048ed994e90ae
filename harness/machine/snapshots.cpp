// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/snapshots.hpp"

#include <cstdlib>
#include <map>

#include "base/units.hpp"
#include "harness/support/files.hpp"
#include "harness/support/temporary.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

std::uint64_t snapshot_limit_bytes() {
    const char* chosen = std::getenv("HANDSET_SNAPSHOT_LIMIT");
    try {
        return static_cast<std::uint64_t>(
            parse_quantity(chosen != nullptr ? chosen : "16 GiB", Quantity::size));
    } catch (const InputError& error) {
        throw InputError(std::string("HANDSET_SNAPSHOT_LIMIT: ") + error.what());
    }
}

} // namespace

SnapshotCache::SnapshotCache()
    : SnapshotCache(cache_directory() / "snapshots", snapshot_limit_bytes()) {}

SnapshotCache::SnapshotCache(fs::path folder, std::uint64_t limit_bytes)
    : folder_(std::move(folder)), limit_bytes_(limit_bytes) {
    fs::create_directories(folder_);
}

bool SnapshotCache::check_out(const std::string& key, const fs::path& destination) const {
    std::error_code missing;
    fs::copy(folder_ / key, destination,
             fs::copy_options::recursive | fs::copy_options::create_hard_links, missing);
    // This marks it as used, and fails if it was dropped while the links were made.
    if (!missing) {
        fs::last_write_time(folder_ / key, fs::file_time_type::clock::now(), missing);
    }
    if (missing) {
        fs::remove_all(destination);
    }
    return !missing;
}

bool SnapshotCache::has_room_for(std::uint64_t bytes) const {
    return limit_bytes_ > 0 && fs::space(folder_).available > bytes;
}

void SnapshotCache::add(const std::string& key, const fs::path& saved) const {
    std::error_code lost_race;
    fs::last_write_time(saved, fs::file_time_type::clock::now());
    fs::rename(saved, folder_ / key, lost_race);
    std::multimap<fs::file_time_type, fs::path, std::greater<>> newest_first;
    for (const auto& entry : fs::directory_iterator(folder_)) {
        newest_first.emplace(entry.last_write_time(lost_race), entry.path());
    }
    std::uint64_t kept_bytes = 0;
    for (const auto& [used, snapshot] : newest_first) {
        if (const auto bytes = disk_usage(snapshot); kept_bytes + bytes <= limit_bytes_) {
            kept_bytes += bytes;
        } else {
            drop(snapshot.filename());
        }
    }
}

void SnapshotCache::drop(const std::string& key) const {
    const TemporaryDirectory bin(folder_.parent_path() / "tmp");
    std::error_code already_gone;
    fs::rename(folder_ / key, bin / key, already_gone);
}

} // namespace handset
