// SPDX-License-Identifier: GPL-2.0-or-later
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <iostream>
#include <set>

#include "base/errors.hpp"
#include "harness/cli/program.hpp"
#include "harness/report/table.hpp"
#include "harness/support/files.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/status.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

struct CleanOptions {
    std::optional<double> older_than_days;
    bool all = false;
    bool dry_run = false;
};

/// A folder of the cache. Nothing but these is ever touched, since HANDSET_CACHE may name any
/// place.
struct CachePart {
    const char* folder;
    const char* holds;
    /// Whether an entry's time is that of its last use. If not, only --all removes it.
    bool ages;
};

constexpr std::array cache_parts{
    CachePart{"snapshots", "saved machines", true},
    CachePart{"results", "finished runs, for --resume", true},
    CachePart{"image", "guest images", true},
    CachePart{"system", "system partitions", true},
    CachePart{"guest-tree", "the guest's unpacked packages", true},
    CachePart{"data", "/data partitions", true},
    CachePart{"guest-programs", "compiled apps", true},
    CachePart{"agent", "the guest's agents", true},
    CachePart{"kernel", "kernels", true},
    CachePart{"qemu", "QEMU builds", true},
    CachePart{"files", "models, agents and Images in use", true},
    CachePart{"logs", "logs of failed builds", true},
    CachePart{"tmp", "runs under way", true},
    CachePart{"host", "builds of handset itself", false},
    CachePart{"work", "source trees of Linux and QEMU", false},
    CachePart{"sources", "downloaded sources", false},
    CachePart{"qemu-header", "QEMU's plugin header", false},
    CachePart{"debs", "the guest's packages", false},
    CachePart{"apt", "package lists", false},
    CachePart{"ccache", "compiled objects", false},
    CachePart{"stamps", "checks already made", false},
};

constexpr double default_age_days = 14;

/// Gives none for a folder that is not there.
std::set<fs::path> entries_of(const fs::path& folder) {
    std::error_code absent;
    return {fs::directory_iterator(folder, absent), {}};
}

/// Keeps every build out for as long as the result lives.
std::vector<Descriptor> hold_build_locks() {
    std::vector<Descriptor> held;
    for (const auto& lock : entries_of(cache_directory() / "locks")) {
        held.emplace_back(open(lock.c_str(), O_RDONLY | O_CLOEXEC));
        if (flock(held.back().get(), LOCK_EX | LOCK_NB) != 0) {
            throw std::runtime_error("a build of " + lock.filename().string() +
                                     " is under way; clean when it is done");
        }
    }
    return held;
}

bool is_unwanted(const CachePart& part, const fs::path& entry, const CleanOptions& options) {
    using Days = std::chrono::duration<double, std::chrono::days::period>;
    std::error_code vanished;
    const Days unused = fs::file_time_type::clock::now() - fs::last_write_time(entry, vanished);
    if (vanished) {
        return false;
    }
    // Runs clear up after themselves, so only a crash of the host leaves something here.
    if (part.folder == std::string_view("tmp")) {
        return unused.count() > default_age_days;
    }
    if (options.all || entry.extension() == ".partial") {
        return true;
    }
    if (const auto owner = entry / "checkout"; !part.ages && fs::is_regular_file(owner)) {
        return !fs::exists(last_lines(read_file(owner), 1));
    }
    return part.ages && unused.count() >= options.older_than_days.value_or(default_age_days);
}

/// Images and the guest's trees share files by hard links, so each name counts for its share.
std::uint64_t share_of_disk(const fs::path& entry) {
    struct stat status {};
    if (lstat(entry.c_str(), &status) != 0) {
        return 0;
    }
    std::uint64_t bytes = status.st_blocks * S_BLKSIZE;
    if (!S_ISDIR(status.st_mode)) {
        return bytes / std::max<nlink_t>(status.st_nlink, 1);
    }
    for (const auto& inner : entries_of(entry)) {
        bytes += share_of_disk(inner);
    }
    return bytes;
}

/// An entry leaves by one rename, so that one that is there is always whole. It stays in its
/// folder, since a full disk has no room for a new one.
void remove_entry(const fs::path& entry) {
    auto partial = entry;
    if (entry.extension() != ".partial") {
        partial += ".partial";
        fs::remove_all(partial);
        std::error_code vanished;
        fs::rename(entry, partial, vanished);
    }
    fs::remove_all(partial);
}

std::string gigabytes(std::uint64_t bytes) {
    return fmt::format("{:.2f}", static_cast<double>(bytes) / 1e9);
}

int clean_cache(const CleanOptions& options) {
    if (options.all && options.older_than_days) {
        throw InputError("--all and --older-than contradict each other; choose one");
    }
    const auto locks = options.dry_run ? std::vector<Descriptor>() : hold_build_locks();
    Table table({"part", "holds", "GB", options.dry_run ? "would remove" : "removed"});
    std::array<std::uint64_t, 2> totals{};
    std::vector<fs::path> unwanted;
    for (const auto& part : cache_parts) {
        std::uint64_t bytes = 0;
        std::uint64_t removed_bytes = 0;
        for (const auto& entry : entries_of(cache_directory() / part.folder)) {
            const auto entry_bytes = share_of_disk(entry);
            bytes += entry_bytes;
            if (is_unwanted(part, entry, options)) {
                removed_bytes += entry_bytes;
                unwanted.push_back(entry);
            }
        }
        totals = {totals[0] + bytes, totals[1] + removed_bytes};
        table.add_row({part.folder, part.holds, gigabytes(bytes), gigabytes(removed_bytes)});
    }
    if (!options.dry_run) {
        std::ranges::for_each(unwanted, remove_entry);
    }
    table.add_row({"all", cache_directory(), gigabytes(totals[0]), gigabytes(totals[1])});
    std::cout << table.text();
    return exit_status::done;
}

} // namespace

void add_clean_command(cli::Program& program) {
    auto& command = program.add_command("clean", "Show the cache, and remove what is not in use");
    auto& options = command.state<CleanOptions>();
    command.option("--older-than DAYS", options.older_than_days,
                   "Remove what was not used for this long (default 14)");
    command.flag("--all", options.all, "Remove everything, downloads and source trees too");
    command.flag("--dry-run", options.dry_run, "Only show what would be removed");
    command.on_run([&options] { return clean_cache(options); });
}

} // namespace handset
